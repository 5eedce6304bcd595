// The reader of CSV and TSV. It finds the header, scans the rows (scan/) and infers the schema from their statistics.
import { statSync } from "node:fs";
import { cellItem } from "../../schema/cell-type.ts";
import { type ColumnSchema, inferSchema } from "../../schema/infer.ts";
import type { FileStats } from "../../schema/stats.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import { fix } from "../../values/problems/problem.ts";
import { type NewRecord, setField } from "../../values/record.ts";
import type { InputInfo } from "../../values/report.ts";
import { newColumnFile } from "../columns/column-file.ts";
import type { FormatContext } from "../context.ts";
import { headerNames, tooManyColumns } from "../layout/header.ts";
import type { InputOptions } from "../options.ts";
import type { CellSource } from "../source.ts";
import type { TextFile } from "../text/file.ts";
import { helpersFor, startHelpers } from "../threads/pool.ts";
import type { ScanSettings } from "./data-rows.ts";
import type { Sniffed } from "./dialect.ts";
import { delimitedHeading } from "./header-line.ts";
import { isBlank } from "./records.ts";
import { overridesOfHeading } from "./scan/grid.ts";
import { type Scanned, scanRecords } from "./scan/scan.ts";
import { ScannedRows } from "./scan/scanned-rows.ts";

function* itemsOf(table: ScannedRows, schema: readonly ColumnSchema[]): Generator<Item> {
  for (const cells of table.cells()) {
    const record: NewRecord = {};
    for (let index = 0; index < schema.length; index++) {
      const { name, cells: type } = schema[index] as ColumnSchema;
      setField(record, name, cellItem(cells[index] ?? "", type));
    }
    yield record;
  }
}

async function scan(settings: ScanSettings, context: FormatContext): Promise<{ scanned: Scanned; table: ScannedRows }> {
  const helpers = helpersFor(statSync(settings.text.path).size, context.budget?.memoryMb);
  await startHelpers(helpers);
  const file = newColumnFile(context.tempPath("parquet"));
  const columns = settings.heading.cells.flatMap((name, column) => (context.expects?.(name.trim()) ? [column] : []));
  const order = { file, columns };
  const scanned = scanRecords(settings, { order, helpers }, context);
  return { scanned, table: new ScannedRows(settings, scanned, { order, helpers, context }) };
}

/** A separator at the end of every line makes a column with no name and no value. */
function usedWidth({ columns }: FileStats): number {
  return (
    columns.findLastIndex(([header, stats]) => header.trim() !== "" || stats.some(({ kind }) => kind !== "blank")) + 1
  );
}

/** `labelled` is what to report of a table that was only laid out as CSV, such as a page's. */
export async function readDelimited(
  text: TextFile,
  sniffed: Sniffed,
  options: InputOptions,
  context: FormatContext,
  labelled?: InputInfo,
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
      {
        fixes: [
          fix("Split it at spaces", "input.delimiter", " "),
          fix("Read it as fixed widths", "input.format", "fixed"),
        ],
      },
    );
  }
  const { scanned, table } = await scan({ text, dialect, heading, options }, context);
  const { range } = context;
  const { skipped, rejected } = scanned;
  const { rows, lineOf } = table;
  if (rows === 0 && rejected > 1 && !range) {
    throw new SluiceError(
      "bad-csv",
      `no row fits the header's ${heading.cells.length} cells. Check input.delimiter, input.skip and input.header.`,
      { option: "input.delimiter" },
    );
  }
  const columns = scanned.profiles.map(({ stats }, column) => [heading.cells[column] ?? "", stats] as const);
  const own = {
    file: { format: labelled?.format ?? "csv", delimiter: labelled ? undefined : dialect.delimiter, columns },
    overrides: overridesOfHeading(heading, options),
  };
  const { file } = range?.typedBy?.(own) ?? own;
  const names = headerNames(heading.cells.slice(0, usedWidth(file)), context);
  const stats = { ...file, columns: names.map((name, column) => [name, file.columns[column]?.[1] ?? []] as const) };
  const inferred = inferSchema(stats, own.overrides);

  const layout = {
    format: dialect.delimiter === "\t" && names.length > 1 ? "tsv" : "csv",
    delimiter: dialect.spaced ? `${dialect.delimiter} ` : dialect.delimiter,
    ...(dialect.quote !== '"' && { quote: dialect.quote }),
    ...(dialect.backslash && { escape: "\\" }),
    ...(heading.isInFile && heading.titles > 0 && { skip: heading.skip - 1 }),
  };
  const hasDecimalComma = inferred.some(({ cells, declared }) =>
    [cells, declared?.cells].some((each) => each?.kind === "number" && each.decimal === ","),
  );
  const blanksAbove = sniffed.rows.filter(({ line, cells }) => line <= heading.skip && isBlank(cells)).length;
  const retyped = (schema: readonly ColumnSchema[]): CellSource => ({
    kind: "cells",
    info: { ...(labelled ?? layout), ...(hasDecimalComma && { decimal: "," }) },
    rows,
    skipped: range?.from ? skipped : skipped + blanksAbove,
    lineOf,
    names,
    layout: table,
    stats,
    overrides: own.overrides,
    schema,
    retyped,
    items: () => itemsOf(table, schema),
  });
  return retyped(inferred);
}
