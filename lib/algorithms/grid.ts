// Grids as lists of rows, which may be ragged.

export type Cell = [row: number, column: number];
export type Grid<T> = readonly (readonly T[])[];

/** In reading order. */
const AROUND: readonly Cell[] = [-1, 0, 1].flatMap((down) => [-1, 0, 1].map((right): Cell => [down, right]));
const BESIDE = AROUND.filter(([down, right]) => Math.abs(down) + Math.abs(right) === 1);
const WITH_CORNERS = AROUND.filter(([down, right]) => down !== 0 || right !== 0);

/** The cells that touch one, in reading order. */
export function neighboursOf(grid: Grid<unknown>, [row, column]: Readonly<Cell>, diagonal = false): Cell[] {
  const cells: Cell[] = [];
  for (const [down, right] of diagonal ? WITH_CORNERS : BESIDE) {
    const y = row + down;
    const x = column + right;
    if (x >= 0 && x < (grid[y]?.length ?? 0)) cells.push([y, x]);
  }
  return cells;
}

export interface PathOptions<T> {
  readonly isOpen: (value: T) => boolean;
  readonly diagonal?: boolean;
  /** Called often; it may throw to stop the work. */
  readonly tick?: () => void;
}

/** A route with the fewest moves over open cells, both ends included; undefined when there is none. */
export function shortestPath<T>(
  grid: Grid<T>,
  from: Readonly<Cell>,
  to: Readonly<Cell>,
  { isOpen, diagonal, tick }: PathOptions<T>,
): Cell[] | undefined {
  let cells = 0;
  const starts = grid.map(({ length }) => (cells += length) - length);
  // A breadth-first search. Each cell reached is queued once, with the index in the queue that it was reached from.
  const rows = new Int32Array(cells);
  const columns = new Int32Array(cells);
  const sources = new Int32Array(cells);
  const isSeen = new Uint8Array(cells);
  let queued = 0;
  const reach = ([row, column]: Readonly<Cell>, source: number): void => {
    const value = grid[row]?.[column];
    const index = (starts[row] as number) + column;
    if (value === undefined || isSeen[index]) return;
    isSeen[index] = 1;
    if (isOpen(value)) [rows[queued], columns[queued], sources[queued++]] = [row, column, source];
  };
  const cellAt = (queueIndex: number): Cell => [rows[queueIndex] as number, columns[queueIndex] as number];
  reach(from, -1);
  for (let queueIndex = 0; queueIndex < queued; queueIndex++) {
    tick?.();
    if (rows[queueIndex] === to[0] && columns[queueIndex] === to[1]) {
      const route: Cell[] = [];
      for (let back = queueIndex; back >= 0; back = sources[back] as number) route.push(cellAt(back));
      return route.reverse();
    }
    for (const cell of neighboursOf(grid, cellAt(queueIndex), diagonal)) reach(cell, queueIndex);
  }
  return undefined;
}
