import * as z from "zod";
import { compile, settle } from "../../table/expression/compile.ts";
import { replaceItems } from "../../table/rows/bridge.ts";
import { expression } from "../options.ts";
import { tableStep } from "../step.ts";

export const map = tableStep({
  name: "map",
  summary: "Replace each item with an expression's value.",
  details: "An item that is not a record is called `value`.",
  options: z.strictObject({ expression: expression.describe("The new item.") }),
  examples: [
    { options: "upper(value)", input: ["a", "b"], output: ["A", "B"] },
    { options: "{id: n, next: n + 1}", input: [{ n: 1 }], output: [{ id: 1, next: 2 }] },
  ],
  rowByRow: (options) => options.expression.isRowByRow,
  run: async (table, options) => replaceItems(...settle(table, await compile(table, options.expression.text))),
});
