// The table in a sheet, as records: found under its titles, less its comments, totals and whatever stands below it.
import type { Item, ItemRecord } from "../../../values/item.ts";
import { countOf } from "../../../schema/shape.ts";
import type { WarningCode } from "../../../values/problems/codes.ts";
import { headerNames } from "../../layout/header.ts";
import { findHeading, type Heading, type HeadRow } from "../../layout/heading.ts";
import { LineIndex } from "../../files/line-index.ts";
import type { InputOptions } from "../../options.ts";
import { isFilled, type TextRow } from "../../layout/rows.ts";
import type { FormatContext } from "../../context.ts";
import type { DocumentLayout, DocumentSource } from "../../source.ts";
import { unspool } from "../../files/spool.ts";
import type { Grid } from "../grid.ts";
import { type CellReader, Fields } from "./fields.ts";
import { RowJudge } from "./judge.ts";
import { spoolRows } from "./records.ts";
import { sheetRows, type Span, textRowOf } from "./rows.ts";

const SAMPLE_ROWS = 100;

interface Table {
  readonly heading: Heading;
  readonly span: Span;
  /** The lines above the data that are empty. */
  readonly emptyLines: number;
}

/** From the first to the last column that `isUsed`. */
function spanOf(width: number, isUsed: (column: number) => boolean): Span {
  const used = [...Array(width).keys()].filter(isUsed);
  return { start: used[0] ?? 0, end: (used.at(-1) ?? -1) + 1 };
}

function findTable(grid: Grid, options: InputOptions, context: FormatContext): Table {
  const { skip = 0, header } = options;
  const isFilledBelow = (column: number, line: number): boolean => (grid.lastLines[column] as number) > line;
  const filled = spanOf(grid.lastLines.length, (column) => isFilledBelow(column, skip));
  // With no header, `column_1` is the sheet's first column.
  const whole = header === false ? { ...filled, start: 0 } : filled;
  const rows: TextRow[] = [];
  for (const row of sheetRows(grid, whole, skip, context.tick)) if (rows.push(textRowOf(row)) === SAMPLE_ROWS) break;
  const withMergeEnds = (row: TextRow): HeadRow => {
    const merges = grid.merges.filter(({ top, bottom }) => top <= row.line && row.line <= bottom);
    return { ...row, mergeEnds: merges.map(({ right }) => right - whole.start) };
  };
  const sample = (options.headerRows ?? 1) > 1 ? rows.map(withMergeEnds) : rows;
  const heading = findHeading({ rows: sample, skip, width: whole.end - whole.start }, options, context);
  const emptyLines = heading.skip - skip - rows.filter(({ line }) => line <= heading.skip).length;
  if (!heading.isInFile) return { heading, span: whole, emptyLines };
  // A title or a stamp may stand to the side of the table.
  const isUsed = (column: number): boolean =>
    isFilled(heading.cells[column - whole.start]) || isFilledBelow(column, heading.skip);
  const span = spanOf(whole.end, isUsed);
  const cells = heading.cells.slice(span.start - whole.start, span.end - whole.start);
  return { heading: { ...heading, cells }, span, emptyLines };
}

/** The records again, with only some of their fields, each through its reader. */
function respooled(
  layout: DocumentLayout,
  readers: ReadonlyMap<string, CellReader | undefined>,
  context: FormatContext,
): DocumentLayout {
  function* rows(): Generator<Item[]> {
    for (const record of unspool(layout.path) as Iterable<ItemRecord>) {
      context.tick();
      yield [...readers].map(([name, read]) => (read ? read(record[name] ?? null) : (record[name] ?? null)));
    }
  }
  return spoolRows([...readers.keys()], rows(), context.tempPath("wire"));
}

export function readTable(grid: Grid, options: InputOptions, context: FormatContext): Omit<DocumentSource, "info"> {
  for (const { code, message, line } of grid.warnings) context.warn(code as WarningCode, message, { line });
  const { heading, span, emptyLines } = findTable(grid, options, context);
  const names = headerNames(heading.cells, context);
  const judge = new RowJudge(heading, grid.totalLines, options, context);
  const fields = new Fields(names, grid.formats.codes, context);
  const index = new LineIndex();
  let skipped = emptyLines;
  let hasRejects = false;

  function* dataRows(): Generator<readonly Item[]> {
    let position = 0;
    let lastLine = heading.skip;
    for (const row of sheetRows(grid, span, heading.skip, context.tick)) {
      const { line, items } = row;
      skipped += Math.max(0, line - lastLine - 1);
      lastLine = line;
      const verdict = judge.judge(row);
      if (verdict === "skip") skipped++;
      else if (verdict === "row") {
        index.add(position++, line);
        fields.observe(row, span.start);
        yield items;
      } else {
        hasRejects = true;
        context.reject({ line, reason: verdict.reason, item: items });
      }
    }
  }
  const spooled = spoolRows(names, dataRows(), context.tempPath("wire"));
  judge.body.finish();
  fields.warnOfCurrencies();

  // A wider table below this one has columns that are none of its own.
  const rows = countOf(spooled.shape);
  const isOwn = (name: string, column: number): boolean =>
    !hasRejects ||
    !heading.isInFile ||
    isFilled(heading.cells[column]) ||
    spooled.shape.fields.get(name)?.nulls !== rows;
  const readers = fields.readers(options);
  const own = new Map(names.flatMap((name, column) => (isOwn(name, column) ? [[name, readers[column]] as const] : [])));
  const isSettled = own.size === names.length && readers.every((read) => read === undefined);
  const layout = isSettled ? spooled : respooled(spooled, own, context);
  return {
    kind: "documents",
    rows,
    skipped,
    names: [...own.keys()],
    numberFormats: fields.numberFormats(),
    lineOf: index.lineOf,
    items: () => unspool(layout.path),
    layout: () => layout,
  };
}
