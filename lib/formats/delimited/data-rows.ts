// The rows below a header, as the forgiving reader takes them. This is the definition that the kernel must agree with.
import { closeSync, openSync } from "node:fs";
import type { Heading } from "../layout/heading.ts";
import type { InputOptions } from "../options.ts";
import { linesFrom, linesIn, type PlacedLine, type TextFile } from "../text/file.ts";
import { type Dialect, isBlank, LineQueue, peekRow, type Row } from "./records.ts";

/** A delimited file, and all that its first lines have settled. */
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

export function firstPlace({ text, heading }: ScanSettings): FilePosition {
  let place = { offset: text.start, line: 1 };
  for (const [, , next] of linesIn(text)) {
    if (place.line > heading.skip) break;
    place = { offset: next, line: place.line + 1 };
  }
  return place;
}

/** The other quotes and escapes that a row which does not fit may have been written with. They may start anywhere. */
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

export function peekDataRow(queue: LineQueue, reading: ScanSettings): DataRow | undefined {
  const width = reading.heading.cells.length;
  const fits = (row: Row | undefined): boolean => row !== undefined && !row.fault && row.cells.length === width;
  const row = peekRow(queue, reading.dialect);
  if (row === undefined || fits(row)) return row;
  if (row.fault || row.cells.length > width) {
    const others = otherDialects(reading, row).map((dialect) => peekRow(queue, dialect));
    const other = others.find((each) => fits(each) && each?.lineCount === 1);
    if (other) return { ...other, isOtherwiseQuoted: true };
  }
  // Lines that make no whole row together were joined by a stray quote if one between its ends is a row by itself.
  const inner = Array.from({ length: Math.max(0, row.lineCount - 2) }, (_, index) => queue.peek(index + 1)?.[0] ?? "");
  const isRow = (text: string): boolean => text.split(reading.dialect.delimiter, width + 1).length === width;
  const isJoined = !isBlank(row.cells.slice(width - 1)) && inner.some(isRow);
  return isJoined ? { ...row, lineCount: 1, fault: "a quote is opened and not closed in its place" } : row;
}

/** Reads the row at any place. It is quickest when that is where the last row ended. */
export class RowReader {
  /** Where the last row that was read ends. */
  next: FilePosition = { offset: -1, line: 0 };
  readonly file: number;
  readonly #reading: ScanSettings;
  #queue = new LineQueue([]);

  constructor(reading: ScanSettings) {
    this.#reading = reading;
    this.file = openSync(reading.text.path, "r");
  }

  /** Undefined at the end of the file. */
  read(place: FilePosition): DataRow | undefined {
    return this.readWith(place, (queue) => peekDataRow(queue, this.#reading));
  }

  readWith({ offset, line }: FilePosition, peek: (queue: LineQueue) => DataRow | undefined): DataRow | undefined {
    if (offset !== this.next.offset)
      this.#queue = new LineQueue(linesFrom(this.#reading.text, this.file, offset, line));
    this.#queue.line = line;
    const row = peek(this.#queue);
    if (row === undefined) return undefined;
    const [, , end] = this.#queue.peek(row.lineCount - 1) as PlacedLine;
    this.#queue.drop(row.lineCount);
    this.next = { offset: end, line: line + row.lineCount };
    return row;
  }

  close(): void {
    closeSync(this.file);
  }
}
