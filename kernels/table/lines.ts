// Rows that are known to be verbatim, and are to be copied whole, need only be told apart by their line breaks.
import { bitsOf, byteAt, CR, equalTo, LF } from "./bytes";
import { addRow, cellAt, mostRows, rows, setCell } from "./grid";

/** The first line break from `at` on; `end` or beyond if there is none before that. */
function breakFrom(at: usize, end: usize): usize {
  for (; at < end; at += 32) {
    const head = v128.load(at);
    const tail = v128.load(at, 16);
    const inHead = bitsOf(v128.or(equalTo(head, LF), equalTo(head, CR)));
    const breaks = inHead | (bitsOf(v128.or(equalTo(tail, LF), equalTo(tail, CR))) << 16);
    if (breaks !== 0) return at + <usize>ctz(breaks);
  }
  return at;
}

/** Add a row for each line up to `end`, to a grid of one column. */
export function splitLines(start: usize, end: usize): void {
  while (start < end && rows < mostRows) {
    const lineEnd = min(breakFrom(start, end), end);
    setCell(cellAt(rows, 0), start, lineEnd);
    addRow(rows, true);
    start = lineEnd + 1 + <usize>(byteAt(lineEnd) === CR && byteAt(lineEnd + 1) === LF);
  }
}
