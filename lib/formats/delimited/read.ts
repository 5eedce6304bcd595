// CSV and TSV.
import { statSync } from "node:fs";
import type { CellType } from "../../values/cell-type.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import { type NewRecord, setField } from "../../values/record.ts";
import { cellItem, decideTypes, warnAboutTypes } from "../cells/decide.ts";
import { newColumnFile } from "../columns/column-file.ts";
import { headerNames, tooManyColumns } from "../layout/header.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../context.ts";
import type { CellSource } from "../source.ts";
import type { TextFile } from "../text/file.ts";
import { helpersFor, startHelpers } from "../threads/pool.ts";
import type { Reading } from "./data-rows.ts";
import type { Sniffed } from "./dialect.ts";
import type { Findings } from "./fit.ts";
import { delimitedHeading } from "./header-line.ts";
import { isBlank } from "./records.ts";
import { type Scanned, scanRecords } from "./scan/scan.ts";
import { ScannedRows } from "./scan/scanned-rows.ts";

function* itemsOf(table: ScannedRows, names: readonly string[], types: readonly CellType[]): Generator<Item> {
  for (const cells of table.cells()) {
    const record: NewRecord = {};
    for (let index = 0; index < names.length; index++)
      setField(record, names[index] as string, cellItem(cells[index] ?? "", types[index] as CellType));
    yield record;
  }
}

async function scan(reading: Reading, context: FormatContext): Promise<{ scanned: Scanned; table: ScannedRows }> {
  const helpers = helpersFor(statSync(reading.text.path).size, context.budget?.memoryMb);
  await startHelpers(helpers);
  const file = newColumnFile(context.tempPath("parquet"));
  const columns = reading.heading.cells.flatMap((name, column) => (context.expects?.(name.trim()) ? [column] : []));
  const order = { file, columns };
  const scanned = scanRecords(reading, { order, helpers }, context);
  return { scanned, table: new ScannedRows(reading, scanned, { order, helpers, context }) };
}

/** A separator at the end of every line makes a column with no name and no value. */
function usedWidth(header: readonly string[], findings: readonly Findings[]): number {
  const isUsed = ({ evidence }: Findings, column: number): boolean =>
    header[column]?.trim() !== "" || evidence.dates !== null || evidence.markers;
  return findings.findLastIndex(isUsed) + 1;
}

export async function readDelimited(
  text: TextFile,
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
  const { scanned, table } = await scan({ text, dialect, heading, options }, context);
  const { stretch } = context;
  const { skipped, rejected } = scanned;
  const { rows, lineOf } = table;
  const whole = stretch?.typedBy?.({ findings: scanned.findings, rows });
  const findings = whole?.findings ?? scanned.findings;
  if (rows === 0 && rejected > 1 && !stretch) {
    throw new SluiceError(
      "bad-csv",
      `no row fits the header's ${heading.cells.length} cells. Check input.delimiter, input.skip and input.header.`,
    );
  }
  const width = usedWidth(heading.cells, findings);
  const names = headerNames(heading.cells.slice(0, width), context);
  const evidence = findings.slice(0, width).map((column) => column.evidence);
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
    kind: "cells",
    info,
    rows,
    skipped: stretch?.from ? skipped : skipped + blanksAbove,
    lineOf,
    names,
    types,
    layout: table,
    evidence,
    evidenceRows: whole?.rows,
    retyped,
    items: () => itemsOf(table, names, types),
  });
  return retyped(own);
}
