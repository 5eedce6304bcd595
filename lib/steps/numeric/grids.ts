// What the steps over grids share.
import * as z from "zod";
import type { Cell, Grid } from "../../algorithms/grid.ts";
import { SluiceError } from "../../values/errors.ts";
import { type Item, Spelled } from "../../values/item.ts";
import { keyOf } from "../../values/json-write.ts";
import { cellsOf } from "./matrix.ts";

export const cellOption = z.tuple([z.int(), z.int()]);

export const GRID_ROWS =
  "Each item is a row: a list, a record, or a text with a character for each cell. Positions count from 0, negative ones from the end.";

export function gridOf(items: Iterable<Item>): Grid<Item> {
  return Array.from(items, (item, position) =>
    typeof item === "string" || (item instanceof Spelled && item.kind === "cell")
      ? [...String(item)]
      : cellsOf(item, position),
  );
}

/** The cell that an option names. */
export function cellIn(grid: Grid<Item>, option: string, [row, column]: Cell): Cell {
  const y = row < 0 ? grid.length + row : row;
  const width = grid[y]?.length ?? 0;
  const x = column < 0 ? width + column : column;
  if (x >= 0 && x < width) return [y, x];
  const size = grid[y] ? `row ${y} has ${width} cells` : `it has ${grid.length} rows`;
  throw new SluiceError("outside-grid", `"${option}" is [${row}, ${column}], which is outside the grid: ${size}`);
}

export function isEqualTo(wanted: Item): (value: Item) => boolean {
  const key = keyOf(wanted);
  return (value) =>
    value === wanted || ((typeof value === "object" || typeof wanted === "object") && keyOf(value) === key);
}
