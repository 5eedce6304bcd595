// Fetches the bytes that one range needs into a local file: the head of the whole file, then whole lines.
import { statSync, truncateSync } from "node:fs";
import { readAt } from "../../formats/text/blocks.ts";
import { cannotCut } from "../../table/partitions/partitions.ts";
import { limits } from "../../values/limits.ts";

/** A file that is somewhere else, and does not change. */
export interface LargeFile {
  readonly name: string;
  readonly bytes: number;
  /** Append its bytes from offset `from` up to `to` to a local file, which is created if need be. */
  append(path: string, from: number, to: number): Promise<void>;
}

const LF = 10;
const BLOCK_BYTES = 1 << 16;

/** No record that is within the limit reaches further past a border. */
export const MOST_OVERHANG = 2 * limits.lineBytes;

/** The offset just after the first line feed at or after `start`. */
export function lineEndFrom(path: string, start: number): number | undefined {
  for (let offset = start; ; offset += BLOCK_BYTES) {
    const block = readAt(path, offset, BLOCK_BYTES);
    if (block.includes(LF)) return offset + block.indexOf(LF) + 1;
    if (block.length < BLOCK_BYTES) return undefined;
  }
}

/** Append the file's bytes from `from` up to the first line that starts at or after `to`. Gives that line's offset. */
export async function appendLines(file: LargeFile, path: string, from: number, to: number): Promise<number> {
  const before = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  let searched = Math.min(to, file.bytes) - 1;
  let fetched = from;
  for (let ahead = BLOCK_BYTES; ; ahead *= 8) {
    const end = Math.min(to + Math.min(ahead, MOST_OVERHANG), file.bytes);
    await file.append(path, fetched, end);
    const found = lineEndFrom(path, before + Math.max(searched - from, 0));
    if (found !== undefined) {
      truncateSync(path, found);
      return from + found - before;
    }
    if (end === file.bytes) return end;
    if (ahead >= MOST_OVERHANG)
      throw cannotCut(`it has no line feed for a long way after byte ${to}. End its lines with one.`);
    searched = end;
    fetched = end;
  }
}

/** The offset of the first line that starts at or after `offset`. `path` is a scratch file. */
export async function lineStartFrom(file: LargeFile, path: string, offset: number): Promise<number> {
  return offset === 0 || offset >= file.bytes
    ? Math.min(offset, file.bytes)
    : appendLines(file, path, offset - 1, offset);
}

/** How many lines end in a file, by LF, CRLF or CR. */
export function linesEndedIn(path: string): number {
  const size = 1 << 20;
  let count = 0;
  for (let offset = 0; ; offset += size) {
    // One byte more than is counted tells a lone return from half of a CRLF.
    const block = readAt(path, offset, size + 1);
    const own = block.subarray(0, size);
    for (let at = own.indexOf(LF); at >= 0; at = own.indexOf(LF, at + 1)) count++;
    for (let at = own.indexOf(13); at >= 0; at = own.indexOf(13, at + 1)) if (block[at + 1] !== LF) count++;
    if (block.length <= size) return count;
  }
}
