import * as z from "zod";
import { shortestPath } from "../../algorithms/grid.ts";
import { SluiceError } from "../../values/errors.ts";
import { describe } from "../../values/json-write.ts";
import { anyItem } from "../options.ts";
import { itemStep } from "../step.ts";
import { cellIn, cellOption, GRID_ROWS, gridOf, isEqualTo } from "./grids.ts";

export const path = itemStep({
  name: "path",
  summary: "Find a shortest route over a grid, as [row, column] cells.",
  details: `${GRID_ROWS} Both ends must be open. Having no route is an error.`,
  options: z.strictObject({
    from: cellOption.describe("The first cell, as [row, column]."),
    to: cellOption.describe("The last cell."),
    open: anyItem.optional().describe("The value of the cells that may be entered; the first cell's when left out."),
    diagonal: z.boolean().default(false).describe("Allow moves across corners."),
  }),
  examples: [
    {
      options: { from: [0, 0], to: [-1, -1] },
      input: [".#", ".."],
      output: [
        [0, 0],
        [1, 0],
        [1, 1],
      ],
    },
  ],
  run: (items, options, { tick }) => {
    const grid = gridOf(items);
    const from = cellIn(grid, "from", options.from);
    const to = cellIn(grid, "to", options.to);
    const { open = grid[from[0]]?.[from[1]] ?? null, diagonal } = options;
    const route = shortestPath(grid, from, to, { isOpen: isEqualTo(open), diagonal, tick });
    if (route) return route;
    const ends = `from [${from.join(", ")}] to [${to.join(", ")}]`;
    throw new SluiceError("no-path", `no route leads ${ends} over cells that hold ${describe(open)}`);
  },
});
