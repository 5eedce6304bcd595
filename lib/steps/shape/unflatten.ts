import * as z from "zod";
import { unflattenItems } from "../../algorithms/unflatten.ts";
import { sameHeader } from "../headers.ts";
import { itemStep } from "../step.ts";

export const unflatten = itemStep({
  name: "unflatten",
  summary: "Turn keys such as `a.b[0]` into nested values: the inverse of `flatten`.",
  details:
    "List positions that no key fills are null. Two filled keys that claim one place, such as `a` and `a.b`, are an " +
    "error; a null gives way, so the empty cells of a CSV file never clash. Items that are not records stay as they are.",
  options: z.strictObject({
    separator: z.string().min(1).optional().describe("What joins the keys, instead of `.`. Nothing escapes it."),
    skipNulls: z.boolean().default(false).describe("Leave out null fields, such as the empty cells of a CSV file."),
  }),
  examples: [
    { input: [{ "a.b[0]": 1, "a.b[1].c": 2, d: "x" }], output: [{ a: { b: [1, { c: 2 }] }, d: "x" }] },
    { options: { skipNulls: true }, input: [{ "tags[0]": "new", "tags[1]": null }], output: [{ tags: ["new"] }] },
  ],
  rowByRow: () => true,
  header: sameHeader,
  run: unflattenItems,
});
