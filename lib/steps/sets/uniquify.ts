import * as z from "zod";
import { uniqueNames } from "../../algorithms/unique-names.ts";
import { jsonColumn, shapeOf } from "../../table/column.ts";
import { fieldJson, present } from "../../table/json/encode.ts";
import { attach, subjectOf } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { sql } from "../../table/sql/fragment.ts";
import { withColumns, withField } from "../../table/table.ts";
import { mergeShapes } from "../../schema/shape.ts";
import { field } from "../options.ts";
import { tableStep } from "../step.ts";
import { strictText, textsOf } from "../text/texts.ts";

export const uniquify = tableStep({
  name: "uniquify",
  summary: "Make repeated names unique by numbering them: `a`, `a(1)`, `a(2)`.",
  details:
    "The first of each name stays as it is. A new name is never one that the input has, even further down. Values " +
    "are compared by their spelling, and nulls stay null.",
  options: z.strictObject({
    field: field.optional().describe("The field that holds the name. Default: the item, or its only field."),
    as: field.optional().describe("The field for the unique name. Default: it takes the place of the name."),
    ignoreCase: z.boolean().default(false).describe("Count names that differ only by letter case as the same."),
    extension: z.boolean().default(false).describe("Put the number before a file extension: `a(1).txt`."),
  }),
  examples: [
    { input: ["log", "log", "log(1)", "log"], output: ["log", "log(2)", "log(1)", "log(3)"] },
    {
      options: { field: "file", ignoreCase: true, extension: true },
      input: [{ file: "scan.pdf" }, { file: "Scan.pdf" }],
      output: [{ file: "scan.pdf" }, { file: "Scan(1).pdf" }],
    },
  ],
  async run(table, { field, as, ...options }, context) {
    const held = await hold(table);
    const column = subjectOf(held, field);
    const advice = field === undefined ? "Name the field that holds the names with the option field." : "";
    const names = await textsOf(held, await strictText(held, column, advice), context);
    function* filled(): Generator<string> {
      for (const name of names) if (name !== null) yield name;
    }
    /** Null for a value that stays, so that it keeps its type. */
    function* changes(): Generator<string | null> {
      const unique = uniqueNames(filled(), options);
      for (const name of names) {
        const next = name === null ? null : (unique.next().value as string);
        yield next === name ? null : next;
      }
    }

    const [rows, change] = attach(held, changes());
    const unique = sql`coalesce(nullif(${change}, 'null'), ${fieldJson(held, column, "wire")})`;
    const isSame = change.shape.strings === 0;
    const answer = isSame ? column : jsonColumn(column.name, unique, mergeShapes(shapeOf(column), change.shape));
    if (as !== undefined) return withField(rows, as, present(answer));
    return isSame ? held : withColumns(rows, [answer]);
  },
});
