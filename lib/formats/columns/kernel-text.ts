// Loads text into the kernel, and fills its lookup tables: white space, missing-value markers and the code page.
import { readSync } from "node:fs";
import { SLACK_BYTES, type TableKernel } from "../../kernels/table.ts";
import { MISSING_MARKERS } from "../../schema/missing.ts";
import type { TextFile } from "../text/file.ts";

const SPACE = 0x20;
/** What `trim` takes off, past ASCII. */
const WIDE_SPACES =
  "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";

/** The bytes past ASCII that are white space, or part of some. */
function wideSpaceBytes(codePage: string | undefined): Iterable<number> {
  if (codePage === undefined) return Buffer.from(WIDE_SPACES);
  return [...codePage].flatMap((character, byte) => (WIDE_SPACES.includes(character) ? [byte] : []));
}

/** Read up to `length` bytes of a file into a new area, with zeros after them. Returns their start and end addresses. */
export function loadText(kernel: TableKernel, file: number, position: number, length: number): [number, number] {
  const start = kernel.take(length);
  const end = start + readSync(file, kernel.bytes, start, length, position);
  kernel.bytes.fill(0, end, end + SLACK_BYTES);
  return [start, end];
}

export function describeText({ bytes, calls }: TableKernel, { codePage }: Pick<TextFile, "codePage">): void {
  const ink = bytes.subarray(calls.INK.value).fill(1, SPACE + 1, 256);
  for (const byte of wideSpaceBytes(codePage)) ink[byte] = 0;

  const longestMarkers = bytes.subarray(calls.MARKER_STARTS.value);
  for (const marker of MISSING_MARKERS) {
    const first = marker.charCodeAt(0);
    longestMarkers[first] = Math.max(longestMarkers[first] as number, marker.length);
  }

  calls.useCodePage(codePage !== undefined);
  for (let byte = 0x80; codePage !== undefined && byte < 256; byte++) {
    const at = calls.CODE_PAGE.value + 4 * byte;
    bytes[at + 3] = bytes.write(codePage.charAt(byte), at);
  }
}
