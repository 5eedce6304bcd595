// The rows below a header, as the forgiving reader takes them. This is the definition that the kernel must agree with.
import { closeSync, openSync } from "node:fs";
import type { Heading } from "../layout/heading.ts";
import type { InputOptions } from "../options.ts";
import { linesFrom, linesIn, type LineWithOffset, type TextFile } from "../text/file.ts";
import { type Dialect, isBlank, LineQueue, peekRow, type Row } from "./records.ts";

/** A delimited file, with the dialect and header that were detected from its first lines. */
export interface ScanSettings {
  readonly text: TextFile;
  readonly dialect: Dialect;
  readonly heading: Heading;
  readonly options: InputOptions;
}

export interface DataRow extends Row {
  /** It made sense only with other quotes or escapes than the file's. */
  readonly isOtherwiseQuoted?: boolean;
}

/** Where a row starts. */
export interface FilePosition {
  readonly offset: number;
  readonly line: number;
}

export function firstRowPosition({ text, heading }: ScanSettings): FilePosition {
  let position = { offset: text.start, line: 1 };
  for (const [, , next] of linesIn(text)) {
    if (position.line > heading.skip) break;
    position = { offset: next, line: position.line + 1 };
  }
  return position;
}

/** The other quote and escape styles to try on a row that does not fit. A file may change style at any row. */
export function otherDialects(
  { dialect, options }: ScanSettings,
  { text, fault }: Pick<Row, "text" | "fault">,
): Dialect[] {
  const quotes = options.quote === undefined ? ['"', "'"] : [options.quote];
  return quotes
    .filter((quote) => !fault || quote === dialect.quote)
    .flatMap((quote) => [
      ...(quote !== dialect.quote && text.includes(quote) ? [{ ...dialect, quote, backslash: false }] : []),
      ...(text.includes("\\") ? [{ ...dialect, quote, backslash: true }] : []),
    ]);
}

export function peekDataRow(queue: LineQueue, settings: ScanSettings): DataRow | undefined {
  const width = settings.heading.cells.length;
  const fits = (row: Row | undefined): boolean => row !== undefined && !row.fault && row.cells.length === width;
  const row = peekRow(queue, settings.dialect);
  if (row === undefined || fits(row)) return row;
  if (row.fault || row.cells.length > width) {
    const others = otherDialects(settings, row).map((dialect) => peekRow(queue, dialect));
    const other = others.find((each) => fits(each) && each?.lineCount === 1);
    if (other) return { ...other, isOtherwiseQuoted: true };
  }
  // If a multi-line record has the wrong width and one of its inner lines is a row by itself, a stray quote joined
  // them.
  const inner = Array.from({ length: Math.max(0, row.lineCount - 2) }, (_, index) => queue.peek(index + 1)?.[0] ?? "");
  const isRow = (text: string): boolean => text.split(settings.dialect.delimiter, width + 1).length === width;
  const isJoined = !isBlank(row.cells.slice(width - 1)) && inner.some(isRow);
  return isJoined ? { ...row, lineCount: 1, fault: "a quote is opened and not closed in its place" } : row;
}

/** Reads the row at any position. It is quickest when that is where the last row ended. */
export class RowReader {
  /** Where the last row that was read ends. */
  next: FilePosition = { offset: -1, line: 0 };
  readonly file: number;
  readonly #settings: ScanSettings;
  #queue = new LineQueue([]);

  constructor(settings: ScanSettings) {
    this.#settings = settings;
    this.file = openSync(settings.text.path, "r");
  }

  /** Undefined at the end of the file. */
  read(position: FilePosition): DataRow | undefined {
    return this.readWith(position, (queue) => peekDataRow(queue, this.#settings));
  }

  readWith({ offset, line }: FilePosition, peek: (queue: LineQueue) => DataRow | undefined): DataRow | undefined {
    if (offset !== this.next.offset)
      this.#queue = new LineQueue(linesFrom(this.#settings.text, this.file, offset, line));
    this.#queue.line = line;
    const row = peek(this.#queue);
    if (row === undefined) return undefined;
    const [, , end] = this.#queue.peek(row.lineCount - 1) as LineWithOffset;
    this.#queue.drop(row.lineCount);
    this.next = { offset: end, line: line + row.lineCount };
    return row;
  }

  close(): void {
    closeSync(this.file);
  }
}
