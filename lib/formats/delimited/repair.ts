// A clean copy of a file that DuckDB could not read as it is. Each row is kept, padded, skipped or rejected.
import { TableBody } from "../body.ts";
import { writeText } from "../line-file.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../source.ts";
import { linesOf } from "../text/blocks.ts";
import type { Heading } from "../heading.ts";
import { isComment } from "../rows.ts";
import { misfitFinder } from "./fit.ts";
import { type Dialect, isBlank, LineQueue, peekRow, type Row } from "./records.ts";

export interface Original {
  readonly path: string;
  readonly dialect: Dialect;
  readonly heading: Heading;
  readonly options: InputOptions;
}

/** The rows after the header. One that does not fit is tried with the other quotes and escapes, which may start anywhere. */
function* dataRows({ path, dialect, heading, options }: Original, onOther?: (line: number) => void): Generator<Row> {
  const width = heading.cells.length;
  const quotes = options.quote === undefined ? ['"', "'"] : [options.quote];
  const others = quotes.flatMap((quote) => [false, true].map((backslash) => ({ ...dialect, quote, backslash })));
  const fits = (row: Row | undefined): boolean => row !== undefined && !row.fault && row.cells.length === width;
  const queue = new LineQueue(linesOf(path));
  try {
    while (queue.line <= heading.skip && queue.peek(0)) queue.drop(1);
    for (let row; (row = peekRow(queue, dialect)); queue.drop(row.lineCount)) {
      if (!fits(row) && (row.fault || row.cells.length > width)) {
        const { text, fault } = row;
        const isPromising = ({ quote, backslash }: Dialect): boolean =>
          (backslash ? text.includes("\\") : quote !== dialect.quote && text.includes(quote)) &&
          (!fault || quote === dialect.quote);
        const other = others
          .filter(isPromising)
          .map((each) => peekRow(queue, each))
          .find((each) => fits(each) && each?.lineCount === 1);
        if (other) onOther?.(other.line);
        row = other ?? row;
      }
      // Several lines that make no whole row were most likely joined by a stray quote.
      if (!fits(row) && row.lineCount > 1 && !isBlank(row.cells.slice(width - 1)))
        row = { ...row, lineCount: 1, fault: "a quote is opened and not closed in its place" };
      yield row;
    }
  } finally {
    queue.close();
  }
}

function* wholeRows(original: Original, tick: () => void): Generator<Row> {
  for (const row of dataRows(original)) {
    tick();
    const { cells, fault } = row;
    if (
      !fault &&
      row.strayQuotes === 0 &&
      cells.length === original.heading.cells.length &&
      !isBlank(cells) &&
      !isHeader(cells, original.heading)
    )
      yield row;
  }
}

function startsLikeHeader(cells: readonly string[], heading: Heading): boolean {
  const shared = cells.slice(0, heading.cells.length);
  return heading.isInFile && shared.length > 1 && shared.every((cell, index) => cell === heading.cells[index]);
}

function isHeader(cells: readonly string[], heading: Heading): boolean {
  return cells.length === heading.cells.length && startsLikeHeader(cells, heading);
}

/** The rows that two stray quotes would have joined into this one, if each line has as many cells as a whole row. */
function swallowedRows({ cells, lineCount }: Row, { delimiter }: Dialect): string[][] | undefined {
  if (lineCount === 1 || cells.length === 1) return undefined;
  const lines = cells.join(delimiter).split(/\r\n?|\n/);
  const rows = lines.map((text) => text.split(delimiter));
  return rows.every((row) => row.length === cells.length) ? rows : undefined;
}

const quoted = (cell: string): string => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

/** Write the copy: a line to skip, then commas, double quotes and line feeds. Gives how many rows were empty. */
export function repair(
  original: Original,
  target: string,
  onRow: (line: number) => void,
  context: FormatContext,
): number {
  const { heading } = original;
  const width = heading.cells.length;
  const named = heading.cells.findLastIndex((cell) => cell.trim() !== "") + 1;
  let findMisfit: ReturnType<typeof misfitFinder> | undefined;
  let otherTable: { line: number; width: number } | undefined;
  const warned = new Set<string>();
  const warnOnce = (code: string, message: string): void =>
    void (warned.has(code) || (warned.add(code), context.warn(code, message)));

  const body = new TableBody(heading, original.options, context);
  /** How many cells each row so far has had; 0 once they differ. */
  let everyLength: number | undefined;

  const faultOf = (row: Row): string | undefined => {
    const { cells, fault, isEnded, line, quotedCells, strayQuotes } = row;
    const isLikeTheRest = cells.length === everyLength;
    everyLength = isLikeTheRest || everyLength === undefined ? cells.length : 0;
    if (fault) return fault;
    if (cells.length !== width && startsLikeHeader(cells, heading)) otherTable = { line, width: cells.length };
    if (cells.length === otherTable?.width)
      return `it belongs to another table, which starts on line ${otherTable.line}`;
    const misfitIn = (given = cells): number =>
      (findMisfit ??= misfitFinder(
        wholeRows(original, context.tick),
        width,
        original.options,
        original.dialect.delimiter,
      ))(given);
    const swallowed = original.options.quote === undefined ? swallowedRows(row, original.dialect) : undefined;
    if (swallowed?.every((each) => misfitIn(each) < 0)) {
      const doubt = `a quoted cell runs from line ${line} to line ${line + row.lineCount - 1}, but each of those looks like a row`;
      warnOnce("stray-quote", `${doubt}. If its quotes are only text, set input.quote to "".`);
    }
    if (strayQuotes > 1 || (strayQuotes > 0 && quotedCells > 0)) {
      if (misfitIn() >= 0) return "it has a quote in the middle of a cell, and its cells do not fit their columns";
      warnOnce("stray-quote", `a quote in the middle of a cell was read as text, first on line ${line}`);
    }
    if (cells.length === width || (cells.length < width && cells.length >= named)) return undefined;
    const count = `it has ${cells.length} cells and the header has ${width}`;
    if (cells.length > width && !isBlank(cells.slice(width))) return count;
    if (cells.length < width && !isEnded && !isLikeTheRest) return `${count}; the file may be cut short`;
    const misfit = misfitIn();
    if (misfit >= 0) return `${count}, and cell ${misfit + 1} does not fit its column`;
    if (cells.length < width)
      warnOnce("short-rows", `rows with too few cells were padded with empty ones, the first on line ${line}`);
    else warnOnce("trailing-separators", `empty cells past the header's last were dropped, the first on line ${line}`);
    return undefined;
  };

  let skipped = 0;
  writeText(target, (writer) => {
    writer.write("copy\n");
    const onOther = (line: number): void =>
      warnOnce(
        "mixed-quoting",
        `some rows were read with other quotes or escapes than the rest, the first on line ${line}`,
      );
    for (const row of dataRows(original, onOther)) {
      context.tick();
      const { cells, line } = row;
      const isEmpty = isBlank(cells) && !(width === 1 && row.quotedCells === 1 && cells.length === 1);
      const verdict = isEmpty && !isComment(row, original.options) ? "skip" : body.judge(row);
      if (verdict === "skip") {
        skipped++;
        continue;
      }
      const reason = verdict === "row" ? faultOf(row) : verdict.reason;
      if (reason) context.reject({ line, reason, item: row.fault ? row.text : cells });
      else {
        onRow(line);
        const whole = cells.length === width ? cells : heading.cells.map((_, index) => cells[index] ?? "");
        writer.write(`${width === 1 ? `"${whole[0]?.replaceAll('"', '""')}"` : whole.map(quoted).join(",")}\n`);
      }
    }
  });
  body.finish();
  return skipped;
}
