// Whether Sluice could read a CSV that it wrote without being told how. The start of the file is put to the reader's
// own detection, and where that would go wrong in silence, a warning names the options that set it right.
import { statsOfCells } from "../../schema/collector.ts";
import { type ColumnSchema, inferSchema } from "../../schema/infer.ts";
import type { DecimalMark } from "../../schema/numbers.ts";
import type { Plain } from "../../values/plain.ts";
import type { Warn } from "../../values/problems/problem.ts";
import type { FormatContext } from "../context.ts";
import { sniffDialect } from "../delimited/dialect.ts";
import { delimitedHeading } from "../delimited/header-line.ts";
import type { Row } from "../delimited/records.ts";
import { jsonFormatOf, markupFormatOf } from "../detect.ts";
import { type Line, readAt } from "../text/blocks.ts";
import type { TextStyle } from "./style.ts";

const HEAD = { bytes: 1 << 16, lines: 200 };

export interface WrittenTable {
  /** Still in UTF-8. */
  readonly path: string;
  readonly format: "csv" | "tsv";
  /** The decimal mark of its numbers, if it might not be the point. */
  readonly mark: DecimalMark | undefined;
  /** For each column, the format of its dates, if that is known. */
  readonly dateFormats: readonly (string | undefined)[];
  readonly hasHeader: boolean;
}

export function warnOfRoundTrip(option: string, value: Plain, { warn }: Pick<FormatContext, "warn">): void {
  const shown = value === '"' ? `'"'` : option === "format" || option === "encoding" ? value : JSON.stringify(value);
  warn("read-back", `to read the result again, Sluice will need input.${option} set to ${shown}`);
}

function linesIn(head: string): Line[] {
  const parts = head.split(/(\r\n?|\n)/, 2 * HEAD.lines);
  return parts.flatMap((ending, index): Line[] => (index % 2 === 1 ? [[parts[index - 1] as string, ending]] : []));
}

/** The schema that a reader would infer from these rows. */
function schemaOf(rows: readonly Row[], delimiter: string): ColumnSchema[] {
  const columns = (rows[0]?.cells ?? []).map(
    (_, column) => ["", statsOfCells(rows.map(({ cells }) => cells[column] ?? ""))] as const,
  );
  return inferSchema({ format: "csv", delimiter, columns }, []);
}

export function checkRoundTrip(table: WrittenTable, style: TextStyle, context: FormatContext): void {
  const { path, format, hasHeader, mark, dateFormats } = table;
  const width = dateFormats.length;
  const need = (option: string, value: Plain): void => warnOfRoundTrip(option, value, context);
  if (/^utf-(16|32)/.test(style.encoding) && !style.bom) need("encoding", style.encoding);
  const head = readAt(path, 0, HEAD.bytes).toString();
  const lines = linesIn(head);
  if (lines.length === 0) return;
  if ((jsonFormatOf(head, format) ?? markupFormatOf(head, format)) !== undefined) need("format", format);

  const found = sniffDialect(lines, {}, format === "tsv" ? "\t" : ",");
  const isDelimiterFound =
    found.dialect.delimiter === style.delimiter ||
    (width === 1 && found.width === 1 && !head.includes(found.dialect.delimiter));
  if (!isDelimiterFound || found.dialect.spaced) need("delimiter", style.delimiter);
  const stated = { delimiter: style.delimiter };
  const sniffed = isDelimiterFound ? found : sniffDialect(lines, stated, ",");
  if (sniffed.dialect.quote !== '"') need("quote", '"');

  let isHeaderQuestioned = false;
  const warn = (...[, , details]: Parameters<Warn>): void =>
    void (isHeaderQuestioned ||= !!details?.fixes?.some(({ set }) => set["input.header"] === false));
  const heading = delimitedHeading(sniffed, {}, { ...context, warn });
  if (!hasHeader && !isHeaderQuestioned) need("header", false);
  if (hasHeader && (heading.titles > 0 || sniffed.skip > 0)) need("skip", 0);

  // The cell that proved a number or date format may have been dropped, or gone to another file.
  const rows = sniffed.rows.slice(hasHeader ? 1 : 0);
  const mayBeMisread = mark === "," || dateFormats.some((each) => each?.startsWith("%m."));
  const schema = mayBeMisread ? schemaOf(rows, style.delimiter) : [];
  const isTakenForPoints = ({ cells, formats }: ColumnSchema): boolean =>
    cells.kind === "number" && cells.decimal === "." && formats.decimal?.example !== undefined;
  if (mark === "," && schema.some(isTakenForPoints)) need("decimal", ",");
  const monthFirst = dateFormats.find(
    (each, column) => each?.startsWith("%m.") && schema[column]?.formats.date?.value.startsWith("%d."),
  );
  if (monthFirst) need("dateFormat", monthFirst);
}
