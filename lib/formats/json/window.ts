import { closeSync, openSync, readSync } from "node:fs";
import { limits, overLimit } from "../../values/limits.ts";
import { text, type Text } from "../../values/problems/text.ts";

export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const COMMA = 44;
export const COLON = 58;
export const OPEN_LIST = 91;
export const BACKSLASH = 92;
export const CLOSE_LIST = 93;
export const OPEN_RECORD = 123;
export const CLOSE_RECORD = 125;
/** Stands for the byte after the last. */
export const END = -1;

const BLOCK_BYTES = 1 << 20;
/** Room for the zero after the data, and for reading a whole word there. */
const SLACK = 8;

export function itemTooBig(): Error {
  const wayOut = "If it is a document that holds a list of items, name the list with input.path, as in $.data.";
  return overLimit("one JSON item or line has too many bytes", limits.lineBytes, wayOut);
}

/** The part of a file that is being read. A zero follows the data, so a scan stops there with no test of its own. */
export class Window {
  bytes = Buffer.allocUnsafeSlow(BLOCK_BYTES + SLACK);
  view = new DataView(this.bytes.buffer);
  /** The next byte to read, as an index into `bytes`. */
  at = 0;
  held = 0;
  /** Where `bytes` starts in the file. */
  offset = 0;
  #ahead = BLOCK_BYTES / 16;
  /** Bytes from here on must stay. */
  #kept = 0;
  #ended = false;
  readonly #file: number;

  constructor(path: string) {
    this.#file = openSync(path, "r");
  }

  /** Discard what has been read, and read well ahead. Earlier indexes into `bytes` become invalid. */
  slide(): void {
    if (this.held - this.at < this.#ahead && !this.#ended) {
      this.held = this.bytes.copy(this.bytes, 0, this.at, this.held);
      this.offset += this.at;
      this.at = this.#kept = 0;
      this.extend();
    }
    this.#kept = this.at;
  }

  /** Read on, leaving every index valid. False at the end of the file. */
  extend(): boolean {
    if (this.#ended) return false;
    const needed = this.held - this.#kept;
    if (needed > limits.lineBytes) throw itemTooBig();
    if (this.held + SLACK === this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(this.held + Math.max(needed, BLOCK_BYTES) + SLACK);
      this.bytes.copy(larger);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
      this.#ahead = Math.max(this.#ahead, needed);
    }
    const room = this.bytes.length - SLACK - this.held;
    const count = readSync(this.#file, this.bytes, this.held, room, this.offset + this.held);
    this.held += count;
    this.bytes[this.held] = 0;
    this.#ended = count === 0;
    return count > 0;
  }

  byteAt(index: number): number {
    while (index >= this.held) if (!this.extend()) return END;
    return this.bytes[index] as number;
  }

  /** The index of the CR or LF that ends the current line, or of the end of the file; at most `most`. */
  lineEnd(most = Infinity): number {
    for (let index = this.at; ; index++) {
      const byte = this.byteAt(index);
      if (byte === LF || byte === CR || byte === END || index >= most) return index;
    }
  }

  /** Move past the line break at `index`. */
  passBreak(index: number): void {
    const byte = this.byteAt(index);
    this.at = byte === END ? index : index + (byte === CR && this.byteAt(index + 1) === LF ? 2 : 1);
  }

  /** Go to an offset in the file. */
  seek(offset: number): void {
    this.offset = offset;
    this.at = this.held = this.#kept = 0;
    this.#ended = false;
    this.extend();
  }

  /** The line and column of an offset. It reads the file again up to there, so the window's position is lost. */
  locationOf(offset: number): Text {
    let line = 1;
    let column = 1;
    let previous = 0;
    for (let from = 0; from < offset; from += this.held) {
      this.seek(from);
      const bytes = this.bytes;
      const end = Math.min(this.held, offset - from);
      if (end === 0) break;
      for (let index = 0; index < end; index++) {
        const byte = bytes[index] as number;
        if (byte === LF || byte === CR) {
          if (byte === CR || previous !== CR) line++;
          column = 1;
        } else if ((byte & 0xc0) !== 0x80) column++;
        previous = byte;
      }
    }
    return text`${{ line }}, column ${column}`;
  }

  close(): void {
    closeSync(this.#file);
  }
}
