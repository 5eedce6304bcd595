// engine/write writes the result as `output` asks. It rewrites numbers and dates (rewrite.ts, one-mark.ts), splits the
// rows (split.ts), writes each file in its format (writers.ts), and then encodes and compresses the text.
import { createReadStream, createWriteStream, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { extensionOf, isTextFormat, type OutputFormat, type Written } from "../../formats/media.ts";
import type { FormatName } from "../../formats/options.ts";
import { checkRoundTrip } from "../../formats/output/read-back.ts";
import { recoded } from "../../formats/output/recode.ts";
import { safeNames } from "../../formats/output/safe-names.ts";
import { textStyleOf } from "../../formats/output/style.ts";
import type { DecimalMark } from "../../schema/numbers.ts";
import type { Column } from "../../table/column.ts";
import type { Table } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { limits } from "../../values/limits.ts";
import { type Flow, flowOfTable, warnOfGuesses } from "../flow.ts";
import type { Workspace } from "../workspace.ts";
import { chooseMark, heldForMarks, mayHaveCommas, withOneMark } from "./one-mark.ts";
import { about, withAllPlaces, withDatesRewritten, withNumbersRewritten } from "./rewrite.ts";
import { keyedBy, partsOf, type SplitPart } from "./split.ts";
import { tooManyRows, WRITERS } from "./writers.ts";

const RENAMES_SHOWN = 5;

/** Formats in which a number is only its text. */
const hasTextCells = (format: FormatName): boolean => format === "csv" || format === "tsv" || format === "markdown";

const needsOneMark = (work: Workspace, format: FormatName): boolean =>
  hasTextCells(format) && work.recipe.output.decimal === undefined && mayHaveCommas(work);

/** A collection that is ready to be written. */
interface Presented {
  readonly flow: Flow;
  /** The decimal mark of its numbers, if they are written as text and the mark may be a comma. */
  readonly mark?: DecimalMark;
}

async function rewritten(work: Workspace, given: Table, format: FormatName): Promise<[Table, DecimalMark?]> {
  const { decimal } = work.recipe.output;
  const table = await withDatesRewritten(work, await withAllPlaces(work, given), format);
  if (hasTextCells(format) && decimal) return [await withNumbersRewritten(work, table, decimal), decimal];
  if (!needsOneMark(work, format)) return [table];
  const mark = await chooseMark(work, given);
  return [await withOneMark(work, table, mark), mark];
}

async function tableToWrite(work: Workspace, flow: Flow, format: FormatName): Promise<Table> {
  const table = await flow.table();
  return needsOneMark(work, format) ? heldForMarks(table) : table;
}

/** The collection with its numbers and dates as they are to be written. Items stay items if there is nothing to do. */
export async function presented(work: Workspace, flow: Flow, format: FormatName): Promise<Presented> {
  const { places, dateFormat } = work.recipe.output;
  if (!hasTextCells(format) && format !== "lines") await warnOfGuesses(flow, "decimal", work.warn);
  if (!hasTextCells(format) && (places ?? dateFormat) === undefined) return { flow };
  const [table, mark] = await rewritten(work, await tableToWrite(work, flow, format), format);
  return { flow: flowOfTable(table), mark };
}

function dateFormatOf(column: Column): string | undefined {
  return column.storage === "cell" && column.cells.kind === "date" ? column.cells.format : undefined;
}

async function gzipped(path: string): Promise<string> {
  await pipeline(createReadStream(path), createGzip(), createWriteStream(`${path}.gz`));
  return `${path}.gz`;
}

async function writeFile(work: Workspace, { flow, mark }: Presented, { format, gzip }: OutputFormat): Promise<Written> {
  const { output } = work.recipe;
  const style = textStyleOf(format, output, work.input);
  const plain = work.tempPath(extensionOf({ format, gzip: false }));
  const count = await WRITERS[format](work, flow, plain, style);
  work.rows.out += count;
  if (work.rows.out > limits.outputRows) throw tooManyRows();
  if (format === "csv" || format === "tsv") {
    const dateFormats = (await flow.table()).columns.map(dateFormatOf);
    checkRoundTrip({ path: plain, format, hasHeader: output.header ?? true, mark, dateFormats }, style, work);
  }
  const path = await recoded(plain, style, work);
  const charset = style.encoding === "utf-8" ? undefined : style.encoding;
  const isPacked = gzip && isTextFormat(format);
  return { format, gzip: isPacked, charset, path: isPacked ? await gzipped(path) : path };
}

function fileNamesOf(work: Workspace, parts: readonly SplitPart[], extension: string): string[] {
  const names = safeNames(parts.map(({ value }) => value));
  const changes = parts.flatMap(({ value }, index) =>
    value === names[index] ? [] : [`${JSON.stringify(value.slice(0, 200))} is in ${names[index]}.${extension}`],
  );
  const more = changes.length > RENAMES_SHOWN ? `, and ${changes.length - RENAMES_SHOWN} more` : "";
  if (changes.length > 0)
    work.warn(
      "split-renamed",
      `some values cannot name a file as they are, so ${changes.slice(0, RENAMES_SHOWN).join(", ")}${more}`,
    );
  return names.map((name) => `${name}.${extension}`);
}

async function writeFolder(
  work: Workspace,
  parts: readonly SplitPart[],
  mark: DecimalMark | undefined,
  wanted: OutputFormat,
): Promise<Written & { files: string[] }> {
  const outputFormat = { ...wanted, gzip: wanted.gzip && isTextFormat(wanted.format) };
  const files = fileNamesOf(work, parts, extensionOf(outputFormat));
  const path = work.tempPath("split");
  mkdirSync(path);
  let charset: string | undefined;
  for (const [index, { table }] of parts.entries()) {
    const written = await writeFile(work, { flow: flowOfTable(table), mark }, outputFormat);
    renameSync(written.path, join(path, files[index] as string));
    charset = written.charset;
  }
  return { ...outputFormat, charset, path, files };
}

async function writeSplit(work: Workspace, flow: Flow, outputFormat: OutputFormat, field: string): Promise<Written> {
  const { splitInto = "file" } = work.setting;
  const given = await tableToWrite(work, flow, outputFormat.format);
  if (!hasTextCells(outputFormat.format)) await warnOfGuesses(flow, "decimal", work.warn);
  const keyed = await about("output.split", () => keyedBy(given, field));
  const [shown, mark] = await rewritten(work, keyed.table, outputFormat.format);
  const { whole, parts } = await partsOf({ ...keyed, table: shown });
  if (outputFormat.format === "xlsx" && (splitInto === "file" || splitInto === "files-or-sheets")) {
    const path = work.tempPath("xlsx");
    const sheets = parts.map(({ value, table }) => ({ name: value, table }));
    work.rows.out = await (await import("./workbook.ts")).writeSheets(work, whole, sheets, path);
    return { format: "xlsx", gzip: false, path };
  }
  if (parts.length === 0) work.warn("split-empty", "the result has no rows, so output.split made no files");
  const { files, ...folder } = await writeFolder(work, parts, mark, outputFormat);
  if (splitInto === "files" || splitInto === "files-or-sheets") return { ...folder, files };
  const path = work.tempPath("zip");
  function* entries(): Generator<{ name: string; blocks: AsyncIterable<Buffer> }> {
    for (const name of files) yield { name, blocks: createReadStream(join(folder.path, name)) };
  }
  await (await import("../../formats/zip/write.ts")).writeZip(path, entries());
  return { ...folder, path, isZip: true };
}

export async function writeResult(work: Workspace, flow: Flow, outputFormat: OutputFormat): Promise<Written> {
  const field = work.setting.splitInto === "nothing" ? undefined : work.recipe.output.split;
  if (field === undefined && work.setting.splitInto === "files")
    throw new SluiceError(
      "cannot-write",
      "the result is to go to a folder, and only output.split writes several files",
    );
  try {
    if (field !== undefined) return await writeSplit(work, flow, outputFormat, field);
    return await writeFile(work, await presented(work, flow, outputFormat.format), outputFormat);
  } catch (error) {
    work.rows.out = 0;
    throw error;
  }
}
