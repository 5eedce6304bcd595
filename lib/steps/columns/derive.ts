import { compile, settle } from "../../table/expression/compile.ts";
import { steady } from "../../table/rows/store.ts";
import { withField } from "../../table/table.ts";
import { expression, namedMap } from "../options.ts";
import { tableStep } from "../step.ts";

export const derive = tableStep({
  name: "derive",
  summary: "Add or replace fields, each by an expression.",
  details: "Later fields see earlier ones. A field that is replaced keeps its place.",
  options: namedMap(expression),
  examples: [
    {
      options: { total: "qty * price", half: "total / 2" },
      input: [{ qty: 3, price: 1.1 }],
      output: [{ qty: 3, price: 1.1, total: 3.3, half: 1.65 }],
    },
    {
      note: "A window function sees the rows in their order.",
      options: { change: "n - lag(n) over ()" },
      input: [{ n: 5 }, { n: 8 }],
      output: [
        { n: 5, change: null },
        { n: 8, change: 3 },
      ],
    },
  ],
  rowByRow: (fields) => fields.every(([, each]) => each.isRowByRow),
  run: async (input, fields) => {
    let table = input;
    for (const [name, { text }] of fields) {
      const [rows, column] = settle(table, await compile(table, text));
      table = await steady(withField(rows, name, column));
    }
    return table;
  },
});
