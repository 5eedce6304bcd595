import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { limits, overLimit } from "../../values/limits.ts";
import { text } from "../../values/problems/text.ts";

const BLOCK_BYTES = 1 << 18;

export function readAt(path: string, position: number, length: number): Buffer {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, position));
  } finally {
    closeSync(file);
  }
}

/** A write is cut short when the disk fills, and only the next one says why. */
export function writeAt(file: number, bytes: Buffer, position: number): void {
  for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, bytes.length - done, position + done);
}

/** A file's bytes in blocks that share one buffer, so each is gone once the next is taken. */
export function* blocksOf(path: string, start = 0): Generator<Buffer> {
  const file = openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(BLOCK_BYTES);
    for (let at = start, count; (count = readSync(file, buffer, 0, BLOCK_BYTES, at)) > 0; at += count)
      yield buffer.subarray(0, count);
  } finally {
    closeSync(file);
  }
}

export function lineTooLong(line: number): Error {
  return overLimit(text`${{ line }} has too many bytes`, limits.lineBytes, "Check the file's format.");
}

/** A line's text, and the break that ends it; the last line may have none. */
export type Line = readonly [text: string, ending: string, next?: number];

/** The lines of a UTF-8 file, ended by LF, CRLF or CR in any mix. */
export function* linesOf(path: string): Generator<Line> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const breaks = /\r\n?|\n/g;
  let pending = "";
  let held = "";
  let count = 0;
  for (const block of blocksOf(path)) {
    let text = held + decoder.decode(block, { stream: true });
    // A CR at the end of a block may be half of a CRLF.
    held = text.endsWith("\r") ? "\r" : "";
    text = held ? text.slice(0, -1) : text;
    let start = 0;
    for (let found; (found = breaks.exec(text)); start = found.index + found[0].length, pending = "", count++) {
      if (pending.length + found.index - start > limits.lineBytes) throw lineTooLong(count + 1);
      yield [pending + text.slice(start, found.index), found[0]];
    }
    pending += text.slice(start);
    if (pending.length > limits.lineBytes) throw lineTooLong(count + 1);
  }
  if (pending || held) yield [pending, held];
}
