// A forgiving reader of delimited records.
import { limits } from "../../values/limits.ts";
import type { Line } from "../text/blocks.ts";

export interface Dialect {
  readonly delimiter: string;
  /** Empty when cells are never quoted. */
  readonly quote: string;
  /** Whether a backslash escapes a quote, the delimiter or itself. */
  readonly backslash: boolean;
  /** Whether a space follows each delimiter. */
  readonly spaced: boolean;
  /** What starts a line that is to be passed over. */
  readonly comment?: string;
}

export interface Row {
  /** Where it starts, from 1. */
  readonly line: number;
  /** Its first line. */
  readonly text: string;
  readonly cells: string[];
  readonly lineCount: number;
  /** Whether a line break ends it. */
  readonly isEnded: boolean;
  readonly quotedCells: number;
  /** Cells that hold a quote without being quoted. */
  readonly strayQuotes: number;
  /** Why its quotes make no sense. */
  readonly fault?: string;
}

/** Lines that can be looked at before they are taken, as a quote may turn out to be a stray quote. */
export class LineQueue {
  /** The number of the first line in the queue. */
  line = 1;
  readonly #source: Iterator<Line>;
  #held: Line[] = [];
  #start = 0;

  constructor(lines: Iterable<Line>) {
    this.#source = lines[Symbol.iterator]();
  }

  peek(ahead: number): Line | undefined {
    while (this.#start + ahead >= this.#held.length) {
      const next = this.#source.next();
      if (next.done) return undefined;
      this.#held.push(next.value);
    }
    return this.#held[this.#start + ahead];
  }

  drop(count: number): void {
    this.line += count;
    this.#start += count;
    if (this.#start < this.#held.length) return;
    this.#held = [];
    this.#start = 0;
  }

  close(): void {
    this.#source.return?.();
  }
}

/** A quoted cell with more lines than this is taken for a stray quote. */
export const MOST_LINES = 1_000_000;

export const NEVER_CLOSED = "a quote is opened and never closed";
export const NOT_DOUBLED = "a quote inside a quoted cell is not doubled";

export function isBlank(cells: readonly string[]): boolean {
  // Ctrl-Z ends some files from DOS.
  return cells.every((cell) => cell.trim() === "" || cell === "\x1a");
}

/** A record of commas, with its line feed. The first cell is always quoted, so that it cannot be taken for a comment. */
export function csvLine(cells: readonly string[]): string {
  const needsQuotes = (cell: string, column: number): boolean => (column === 0 ? cell !== "" : /[",\r\n]/.test(cell));
  return `${cells.map((cell, column) => (needsQuotes(cell, column) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",")}\n`;
}

/**
 * The record at the head of the queue, which is left as it is. One with a fault counts as its first line alone, and a
 * comment as an empty row.
 */
export function peekRow(queue: LineQueue, dialect: Dialect): Row | undefined {
  const { delimiter, quote, backslash, spaced, comment } = dialect;
  const first = queue.peek(0);
  if (first === undefined) return undefined;
  let [text, ending] = first;
  let lineCount = 1;
  let quotedCells = 0;
  let strayQuotes = 0;
  const row = (cells: string[], fault?: string): Row => ({
    line: queue.line,
    text: first[0],
    cells,
    lineCount: fault ? 1 : lineCount,
    isEnded: ending !== "",
    quotedCells,
    strayQuotes,
    fault,
  });
  if (comment !== undefined && text.startsWith(comment)) return row([""]);
  const isPlain = !spaced && !(quote && text.includes(quote)) && !(backslash && text.includes("\\"));
  if (isPlain) return row(text.split(delimiter, limits.columns + 2));
  const escaped = (at: number): boolean =>
    backslash && text[at] === "\\" && [quote, "\\", delimiter].includes(text[at + 1] ?? "none");
  const skipSpaces = (from: number): number =>
    delimiter === " " ? from : from + (/^ */.exec(text.slice(from, from + 64))?.[0].length ?? 0);
  const cells: string[] = [];
  for (let at = 0; cells.length < limits.columns + 2; at += delimiter.length) {
    if (spaced && at > 0 && text[at] === " ") at++;
    const opening = text[at] === " " ? skipSpaces(at) : at;
    const isQuoted = quote !== "" && text[opening] === quote;
    let cell = "";
    let from = (at = isQuoted ? opening + 1 : at);
    for (; ; at++) {
      if (at >= text.length && isQuoted) {
        const next = cell.length < limits.lineBytes && lineCount < MOST_LINES ? queue.peek(lineCount++) : undefined;
        if (next === undefined) return row(first[0].split(delimiter), NEVER_CLOSED);
        cell += text.slice(from) + ending;
        [[text, ending], from, at] = [next, 0, -1];
      } else if (escaped(at) || (isQuoted && text[at] === quote && text[at + 1] === quote)) {
        cell += text.slice(from, at);
        from = ++at;
      } else if (isQuoted ? text[at] === quote : at >= text.length || text.startsWith(delimiter, at)) break;
    }
    cells.push(cell + text.slice(from, at));
    if (!isQuoted && quote === '"' && cells.at(-1)?.includes(quote)) strayQuotes++;
    if (isQuoted) {
      quotedCells++;
      at = text[at + 1] === " " ? skipSpaces(at + 1) : at + 1;
      if (at < text.length && !text.startsWith(delimiter, at)) return row(first[0].split(delimiter), NOT_DOUBLED);
    }
    if (at >= text.length) break;
  }
  return row(cells);
}

/** Every record from a line on, whatever its faults. */
export function* rowsOf(lines: Iterable<Line>, dialect: Dialect, skip = 0): Generator<Row> {
  const queue = new LineQueue(lines);
  try {
    while (queue.line <= skip && queue.peek(0)) queue.drop(1);
    for (let row; (row = peekRow(queue, dialect)); queue.drop(row.lineCount)) yield row;
  } finally {
    queue.close();
  }
}
