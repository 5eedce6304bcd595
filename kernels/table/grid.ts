// The rows of one block of a file. A cell is where its text starts and ends in memory, with its quotes taken off.

export const CELL_BYTES: u32 = 8;

export let width: u32 = 0;
export let rows: u32 = 0;
export let mostRows: u32 = 0;
let cells: usize = 0;
/** For each row, its line in the block, doubled, and one more if the row is verbatim. */
let rowFacts: usize = 0;

export function startGrid(columns: u32, capacity: u32, cellsAt: usize, factsAt: usize): void {
  width = columns;
  mostRows = capacity;
  cells = cellsAt;
  rowFacts = factsAt;
  rows = 0;
}

export function cellAt(row: u32, column: u32): usize {
  return cells + (row * width + column) * CELL_BYTES;
}

export function startOf(cell: usize): usize {
  return load<u32>(cell);
}

export function endOf(cell: usize): usize {
  return load<u32>(cell, 4);
}

export function setCell(cell: usize, start: usize, end: usize): void {
  store<u32>(cell, start);
  store<u32>(cell, end, 4);
}

/** Count the row whose cells have been set. A verbatim one is its cells and single delimiters, with no quote. */
export function addRow(line: u32, isVerbatim: bool): void {
  store<u32>(rowFacts + 4 * rows++, 2 * line + <u32>isVerbatim);
}

export function isVerbatim(row: u32): bool {
  return (load<u32>(rowFacts + 4 * row) & 1) === 1;
}

export function areAllVerbatim(): bool {
  for (let row: u32 = 0; row < rows; row++) if (!isVerbatim(row)) return false;
  return true;
}

/** Write a row and its line wherever the line does not follow from the row before. Gives the end of these pairs. */
export function listLineJumps(to: usize): usize {
  let expected = u32.MAX_VALUE;
  for (let row: u32 = 0; row < rows; row++) {
    const line = load<u32>(rowFacts + 4 * row) >> 1;
    if (line !== expected) {
      store<u32>(to, row);
      store<u32>(to, line, 4);
      to += 8;
    }
    expected = line + 1;
  }
  return to;
}
