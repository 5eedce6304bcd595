// A file of text that is read where it lies: UTF-8, or a code page of single bytes that extends ASCII.
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { limits } from "../../values/limits.ts";
import { lineTooLong, readAt } from "./blocks.ts";

export interface TextFile {
  readonly path: string;
  /** Where the text starts, after any byte-order mark. */
  readonly start: number;
  /** The character for each byte, with U+FFFD for those that have none. Absent for UTF-8. */
  readonly codePage?: string;
}

/** The bytes are not in the encoding that they were taken for. Whoever chose it tries another way. */
export class WrongEncoding extends Error {}

export interface Codec {
  decode(bytes: Buffer, start: number, end: number): string;
  /** For text that was decoded from the file. */
  encode(text: string): Buffer;
  /** Throws `WrongEncoding`. */
  check(bytes: Buffer): void;
}

const UTF8: Codec = {
  decode: (bytes, start, end) => bytes.toString("utf8", start, end),
  encode: (text) => Buffer.from(text),
  check(bytes) {
    if (!isUtf8(bytes)) throw new WrongEncoding();
  },
};

function codecOfPage(page: string): Codec {
  const unused = [...page].flatMap((character, byte) => (character === "\uFFFD" ? [byte] : []));
  const toCharacter = (byte: string): string => page.charAt(byte.charCodeAt(0));
  const toByte = (character: string): string => String.fromCharCode(page.indexOf(character));
  return {
    decode: (bytes, start, end) => bytes.toString("latin1", start, end).replace(/[\x80-\xff]/g, toCharacter),
    encode: (text) => Buffer.from(text.replace(/[\x80-\uffff]/g, toByte), "latin1"),
    check(bytes) {
      if (unused.some((byte) => bytes.includes(byte))) throw new WrongEncoding();
    },
  };
}

const codecs = new Map<string, Codec>();

export function codecOf({ codePage }: TextFile): Codec {
  if (codePage === undefined) return UTF8;
  if (!codecs.has(codePage)) codecs.set(codePage, codecOfPage(codePage));
  return codecs.get(codePage) as Codec;
}

/** The text of a file's first bytes. Its last character may be cut. */
export function headOf(text: TextFile, length: number): string {
  const bytes = readAt(text.path, text.start, length);
  return codecOf(text).decode(bytes, 0, bytes.length);
}

/** Open a file for `use`, and close it whatever happens. */
export function withFile<Result>(path: string, flags: string, use: (file: number) => Result): Result {
  const file = openSync(path, flags);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}

/** A line's text, the break that ends it, and the byte of the file at which the next line starts. */
export type LineWithOffset = readonly [text: string, ending: string, next: number];

export const LF = 10;
export const CR = 13;
/** Often just one line is wanted, so reads start small. */
const READ_BYTES = { least: 1 << 10, most: 1 << 18 };

function breakIn(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** The lines from a byte on, ended by LF, CRLF or CR in any mix. `file` is the text's, and `firstLine` is for errors. */
export function* linesFrom(text: TextFile, file: number, start: number, firstLine: number): Generator<LineWithOffset> {
  const { decode, check } = codecOf(text);
  let held = Buffer.alloc(0);
  let offset = start;
  let line = firstLine;
  for (let size = READ_BYTES.least; ; size = Math.min(2 * size, READ_BYTES.most)) {
    const room = Buffer.allocUnsafe(held.length + Math.max(size, held.length));
    const count = readSync(file, room, held.copy(room), room.length - held.length, offset + held.length);
    const bytes = room.subarray(0, held.length + count);
    let at = 0;
    for (let end; at < bytes.length && (end = breakIn(bytes, at)) >= 0; line++) {
      if (end - at > limits.lineBytes) throw lineTooLong(line);
      // What comes last may be part of a line, or half of a CRLF.
      if (count > 0 && end >= bytes.length - 1 && bytes[end] !== LF) break;
      const ending = end === bytes.length ? "" : bytes[end] === LF ? "\n" : bytes[end + 1] === LF ? "\r\n" : "\r";
      const decoded = decode(bytes, at, end);
      if (decoded.includes("\uFFFD")) check(bytes.subarray(at, end));
      at = end + ending.length;
      yield [decoded, ending, offset + at];
    }
    if (count === 0) return;
    held = bytes.subarray(at);
    offset += at;
  }
}

/** Every line of the text. */
export function* linesIn(text: TextFile): Generator<LineWithOffset> {
  const file = openSync(text.path, "r");
  try {
    yield* linesFrom(text, file, text.start, 1);
  } finally {
    closeSync(file);
  }
}

/** Whether a file is UTF-8, or at least about so many of its first bytes are. */
export function isUtf8File(path: string, bytes = Infinity): boolean {
  const block = Buffer.allocUnsafe(READ_BYTES.most);
  return withFile(path, "r", (file) => {
    for (let position = 0; position < bytes;) {
      const count = readSync(file, block, 0, block.length, position);
      if (count < block.length) return isUtf8(block.subarray(0, count));
      // The last character may be cut, so the next block starts with it.
      let end = count - 1;
      while (end > count - 4 && (block[end] as number) >> 6 === 2) end--;
      if (!isUtf8(block.subarray(0, end))) return false;
      position += end;
    }
    return true;
  });
}

export function requireUtf8(path: string): void {
  if (!isUtf8File(path)) throw new WrongEncoding();
}
