import * as z from "zod";
import { sequenced } from "../../table/table.ts";
import { tableStep } from "../step.ts";

export const reverse = tableStep({
  name: "reverse",
  summary: "Put the last item first.",
  options: z.strictObject({}),
  examples: [{ input: [1, "a", [2]], output: [[2], "a", 1] }],
  run: (input) => {
    const [table, sequence] = sequenced(input);
    return { ...table, order: [{ sql: sequence, desc: true }] };
  },
});
