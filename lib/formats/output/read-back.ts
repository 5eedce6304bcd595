// Whether Sluice could read a CSV that it wrote without being told how. The start of the file is put to the reader's
// own detection, and where that would go wrong in silence, a warning names the options that set it right.
import { DATE_FORMATS, ISO, orderOf } from "../../values/cells/dates.ts";
import type { DecimalMark } from "../../values/cells/numbers.ts";
import { decideTypes } from "../cells/decide.ts";
import { type Evidence, noEvidence, observeCell } from "../cells/evidence.ts";
import type { Row } from "../delimited/records.ts";
import { delimitedHeading } from "../delimited/header-line.ts";
import { sniffDialect } from "../delimited/dialect.ts";
import { jsonFormatOf, markupFormatOf } from "../detect.ts";
import type { FormatContext } from "../context.ts";
import { type Line, readAt } from "../text/blocks.ts";
import type { TextStyle } from "./style.ts";

const HEAD = { bytes: 1 << 16, lines: 200 };

export interface WrittenTable {
  /** Still in UTF-8. */
  readonly path: string;
  readonly format: "csv" | "tsv";
  /** That of its numbers, when they might not have the point. */
  readonly mark: DecimalMark | undefined;
  /** For each column, how its dates are spelled, if that is known. */
  readonly dateFormats: readonly (string | undefined)[];
  readonly hasHeader: boolean;
}

export function warnOfReadingBack(option: string, value: string, { warn }: Pick<FormatContext, "warn">): void {
  warn("read-back", `to read the result again, Sluice will need input.${option} set to ${value}`);
}

function linesIn(head: string): Line[] {
  const parts = head.split(/(\r\n?|\n)/, 2 * HEAD.lines);
  return parts.flatMap((ending, index): Line[] => (index % 2 === 1 ? [[parts[index - 1] as string, ending]] : []));
}

function evidenceIn(rows: readonly Row[], column: number, formats: readonly string[]): Evidence {
  const evidence = noEvidence();
  for (const { cells } of rows) observeCell(evidence, cells[column] ?? "", formats);
  return evidence;
}

function isTakenForPoints(rows: readonly Row[], delimiter: string): boolean {
  const columns = (rows[0]?.cells ?? []).map((_, column) => evidenceIn(rows, column, [ISO]));
  return decideTypes(columns, {}, delimiter).some(
    (type, column) => type.kind === "number" && type.decimal === "." && columns[column]?.twoWay !== null,
  );
}

function isTakenForDayFirst(rows: readonly Row[], column: number): boolean {
  const [type] = decideTypes([evidenceIn(rows, column, DATE_FORMATS)], {});
  return type?.kind === "date" && orderOf(type.format) === "day";
}

export function checkReadingBack(table: WrittenTable, style: TextStyle, context: FormatContext): void {
  const { path, format, hasHeader, mark, dateFormats } = table;
  const width = dateFormats.length;
  const need = (option: string, value: string): void => warnOfReadingBack(option, value, context);
  if (/^utf-(16|32)/.test(style.encoding) && !style.bom) need("encoding", style.encoding);
  const head = readAt(path, 0, HEAD.bytes).toString();
  const lines = linesIn(head);
  if (lines.length === 0) return;
  if ((jsonFormatOf(head, format) ?? markupFormatOf(head, format)) !== undefined) need("format", format);

  const found = sniffDialect(lines, {}, format === "tsv" ? "\t" : ",");
  const isDelimiterFound =
    found.dialect.delimiter === style.delimiter ||
    (width === 1 && found.width === 1 && !head.includes(found.dialect.delimiter));
  if (!isDelimiterFound || found.dialect.spaced) need("delimiter", JSON.stringify(style.delimiter));
  const stated = { delimiter: style.delimiter };
  const sniffed = isDelimiterFound ? found : sniffDialect(lines, stated, ",");
  if (sniffed.dialect.quote !== '"') need("quote", `'"'`);

  let isDoubted = false;
  const warn = (_: string, message: string): void => void (isDoubted ||= message.includes("input.header to false"));
  const heading = delimitedHeading(sniffed, {}, { ...context, warn });
  if (!hasHeader && !isDoubted) need("header", "false");
  if (hasHeader && (heading.titles > 0 || sniffed.skip > 0)) need("skip", "0");

  // The cell that proved a spelling may have been dropped, or gone to another file.
  const rows = sniffed.rows.slice(hasHeader ? 1 : 0);
  if (mark === "," && isTakenForPoints(rows, style.delimiter)) need("decimal", '","');
  const monthFirst = dateFormats.find((each, column) => each?.startsWith("%m.") && isTakenForDayFirst(rows, column));
  if (monthFirst) need("dateFormat", JSON.stringify(monthFirst));
}
