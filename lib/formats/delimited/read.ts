// CSV and TSV.
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { SluiceError } from "../../values/errors.ts";
import type { CellType } from "../../values/cell-type.ts";
import type { Item } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import { type NewRecord, setField } from "../../values/record.ts";
import { cellItem, decideTypes, warnAboutTypes } from "../cells/decide.ts";
import { dateFormatsFor } from "../cells/evidence.ts";
import { headerNames, tooManyColumns } from "../header.ts";
import { LineIndex } from "../line-index.ts";
import type { InputOptions } from "../options.ts";
import type { CellLayout, CellSource, FormatContext } from "../source.ts";
import { type Line, linesOf, readAt, WORTH_A_THREAD_BYTES } from "../text/blocks.ts";
import type { Sniffed } from "./dialect.ts";
import { NOTE } from "../body.ts";
import { TOTAL_WORD } from "../totals.ts";
import { delimitedHeading } from "./header-line.ts";
import { isBlank, rowsOf } from "./records.ts";
import { type Original, repair } from "./repair.ts";
import { type Scanned, type ScanPlan, scanRecords } from "./scan.ts";

interface Loadable extends Pick<Scanned, "rows" | "skipped" | "evidence"> {
  readonly layout: CellLayout;
  readonly lines: LineIndex;
}

function loadable(
  scanned: Scanned,
  given: Omit<CellLayout, keyof Scanned | "isLineByLine">,
  lines: LineIndex,
): Loadable {
  const { rows, skipped, evidence, nextLine, ...found } = scanned;
  return {
    rows,
    skipped,
    evidence,
    lines,
    layout: { ...given, ...found, isLineByLine: nextLine === given.skip + rows + 1 },
  };
}

function scanOnEveryCore(plan: ScanPlan): Scanned | undefined | Promise<Scanned | undefined> {
  const isLarge = statSync(plan.path).size > WORTH_A_THREAD_BYTES && availableParallelism() > 1;
  return isLarge ? import("./scan-halves.ts").then(({ scanInHalves }) => scanInHalves(plan)) : scanRecords(plan);
}

/** The file as it is, if DuckDB can read it so. */
async function inPlace(
  { path, dialect, heading, options }: Original,
  first: readonly Line[],
  { tick }: FormatContext,
): Promise<Loadable | undefined> {
  const { delimiter, quote, backslash, spaced } = dialect;
  const above = first.slice(0, heading.skip);
  const newline = above[0]?.[1] === "\r\n" ? "\r\n" : "\n";
  // DuckDB skips records and not lines, so a quote above the data must be a whole cell's.
  const isSimple = ([text, ending]: Line): boolean =>
    ending === newline && !/"/.test(text.replace(/(?<=^|[,;|\t])"[^"]*"(?=$|[,;|\t])/g, "")) && text !== "";
  const isUsual = quote === '"' && !backslash && !spaced && /^[,;|\t]$/.test(delimiter);
  if (
    !isUsual ||
    above.length < heading.skip ||
    !above.every(isSimple) ||
    (above.length > 1 && above.some(([text]) => text.includes('"')))
  )
    return undefined;
  const lines = new LineIndex();
  const width = heading.cells.length;
  const scanned = await scanOnEveryCore({
    path,
    offset: above.reduce((bytes, [text, ending]) => bytes + Buffer.byteLength(text) + ending.length, 0),
    line: heading.skip + 1,
    delimiter: delimiter.charCodeAt(0),
    isCrLf: newline === "\r\n",
    width,
    header: heading.isInFile && width > 1 ? Buffer.from(above.at(-1)?.[0].replaceAll('"', "") ?? "") : undefined,
    dateFormats: dateFormatsFor(options),
    onLine: (position, line) => lines.add(position, line),
    tick,
  });
  const longestRecord = above.reduce((most, [text]) => Math.max(most, 3 * text.length), scanned?.longestRecord ?? 0);
  // A quoted header is skipped rightly only if DuckDB looks for quotes.
  const quoted = scanned?.quoted || above.some(([text]) => text.includes('"'));
  return (
    scanned &&
    loadable({ ...scanned, longestRecord, quoted }, { path, delimiter, newline, skip: heading.skip, width }, lines)
  );
}

function asCopy(original: Original, context: FormatContext): Loadable {
  const [path, lines, width] = [context.tempPath("csv"), new LineIndex(), original.heading.cells.length];
  let position = 0;
  const skipped = repair(original, path, (line) => lines.add(position++, line), context);
  const plan = {
    path,
    offset: "copy\n".length,
    line: 2,
    delimiter: 44,
    isCrLf: false,
    width,
    dateFormats: dateFormatsFor(original.options),
  };
  const scanned = scanRecords({ ...plan, onLine: () => undefined, lineOf: lines.lineOf, tick: context.tick });
  if (scanned === undefined)
    throw new SluiceError("over-limit", `a row has more than ${limits.lineBytes} bytes. Check the file's quotes.`);
  return loadable({ ...scanned, skipped }, { path, delimiter: ",", newline: "\n", skip: 1, width }, lines);
}

function* itemsOf(layout: CellLayout, names: readonly string[], types: readonly CellType[]): Generator<Item> {
  const dialect = { delimiter: layout.delimiter, quote: layout.quoted ? '"' : "", backslash: false, spaced: false };
  for (const { text, cells } of rowsOf(linesOf(layout.path), dialect, layout.skip)) {
    if (text === "") continue;
    const record: NewRecord = {};
    for (let index = 0; index < names.length; index++)
      setField(record, names[index] as string, cellItem(cells[index] as string, types[index] as CellType));
    yield record;
  }
}

const LOOK_BYTES = 1 << 18;
/** A row after an empty one; a line with an odd number of quotes; a last row with no first cell. */
const ODD_LINES = /\n\r?\n[^\r\n]|^[^"\n]*(?:"[^"\n]*"[^"\n]*)*"[^"\n]*$|\n[,;|\t][^\n]*\s*$(?![^])/m;

/** Whether the file may hold more than rows. Totals recur or come last, and notes come last, so its ends tell. */
function needsEveryRowJudged({ path, options }: Original): boolean {
  if (options.comment !== undefined || options.totals === "skip") return true;
  const ends = [0, Math.max(0, statSync(path).size - LOOK_BYTES)].map((at) => readAt(path, at, LOOK_BYTES).toString());
  const rows = ends.map((text) =>
    text.slice(text.indexOf("\n"), text.length < LOOK_BYTES ? undefined : text.lastIndexOf("\n")),
  );
  return rows.some((text) => TOTAL_WORD.test(text) || NOTE.test(text) || ODD_LINES.test(text));
}

export async function readDelimited(
  path: string,
  first: readonly Line[],
  sniffed: Sniffed,
  options: InputOptions,
  context: FormatContext,
): Promise<CellSource> {
  const { dialect } = sniffed;
  const heading = delimitedHeading(sniffed, options, context);
  if (heading.cells.length > limits.columns) throw tooManyColumns();
  if (
    heading.cells.length === 1 &&
    sniffed.rows.length > 1 &&
    sniffed.rows.every(({ text }) => /^$|\S +\S+ +\S/.test(text))
  ) {
    context.warn(
      "one-column",
      'no delimiter was found, so the file is one column. If spaces part its cells, set input.delimiter to " ", or input.format to fixed.',
    );
  }
  const original = { path, dialect, heading, options };
  let rejected = 0;
  const counting = {
    ...context,
    reject: (...given: Parameters<FormatContext["reject"]>) => (rejected++, context.reject(...given)),
  };
  const {
    rows,
    skipped,
    layout,
    lines,
    evidence: all,
  } = (needsEveryRowJudged(original) ? undefined : await inPlace(original, first, context)) ??
  asCopy(original, counting);
  if (rows === 0 && rejected > 1) {
    throw new SluiceError(
      "bad-csv",
      `no row fits the header's ${heading.cells.length} cells. Check input.delimiter, input.skip and input.header.`,
    );
  }
  // A separator at the end of every line makes a column with no name and no value.
  const width = heading.cells.findLastIndex((cell, index) => cell.trim() !== "" || all[index]?.dates !== null) + 1;
  const [names, evidence] = [headerNames(heading.cells.slice(0, width), context), all.slice(0, width)];
  const own = decideTypes(evidence, options, dialect.delimiter);
  warnAboutTypes(names, own, options, dialect.delimiter, context);
  const info = {
    format: dialect.delimiter === "\t" && width > 1 ? "tsv" : "csv",
    delimiter: dialect.spaced ? `${dialect.delimiter} ` : dialect.delimiter,
    ...(dialect.quote !== '"' && { quote: dialect.quote }),
    ...(dialect.backslash && { escape: "\\" }),
    ...(heading.isInFile && heading.titles > 0 && { skip: heading.skip - 1 }),
    ...(own.some((type) => type.kind === "number" && type.decimal === ",") && { decimal: "," }),
  };
  const blanksAbove = sniffed.rows.filter(({ line, cells }) => line <= heading.skip && isBlank(cells)).length;
  const retyped = (types: readonly CellType[]): CellSource => ({
    ...{
      kind: "cells",
      info,
      rows,
      skipped: skipped + blanksAbove,
      lineOf: lines.lineOf,
      names,
      types,
      layout,
      evidence,
      retyped,
    },
    items: () => itemsOf(layout, names, types),
  });
  return retyped(own);
}
