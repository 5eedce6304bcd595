import * as z from "zod";
import { type Column, computed, elementShape, familyOf, jsonColumn, shapeOf } from "../../table/column.ts";
import { formatsOfText } from "../../table/expression/text-formats.ts";
import { elementsOf } from "../../table/json/access.ts";
import { derivedFormats } from "../../table/types/formats.ts";
import { replaceItems, subjectOf } from "../../table/rows/bridge.ts";
import { eachOf, literal, NOTHING, sql, Sql, TRUE } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { type Table, unnested, withColumns } from "../../table/table.ts";
import { mergeShapes } from "../../schema/shape.ts";
import { field, text } from "../options.ts";
import { tableStep } from "../step.ts";
import { strictText } from "../text/texts.ts";

/** SQL for the values that each row gives, and a column like one of them. */
type Parts = [Sql, Column];

async function piecesOf(table: Table, given: Column, split: string, trim: boolean): Promise<Parts> {
  const pieces = sql`string_split(${await strictText(table, given, "", "text to split")}, ${literal(split)})`;
  const trimmed = trim ? eachOf(pieces, (piece) => sql`trim(${piece})`) : pieces;
  const piece = { ...computed(given.name, { sql: NOTHING, type: TEXT }), formats: formatsOfText([given]) };
  return [sql`coalesce(${trimmed}, [null])`, piece];
}

function partsOf(table: Table, column: Column): Parts {
  if (column.storage === "native" && column.type.kind === "list" && column.type.element)
    return [sql`case when len(${column}) > 0 then ${column} else [null] end`, { ...column, type: column.type.element }];
  if (shapeOf(column).lists === 0 && familyOf(column) !== "empty") {
    const message = `${JSON.stringify(column.name)} holds no list. To cut text into pieces, give "split".`;
    table.db.warn("nothing-to-explode", message, { field: column.name });
  }
  if (column.storage !== "json") return [sql`[${column}]`, column];
  const { shape } = column;
  const parts = sql`case when ${column} = '[]' then ['null']
    when starts_with(${column}, '[') then ${elementsOf(column)} else [${column}] end`;
  const others = { ...shape, nulls: 1, lists: 0, element: undefined };
  const element = jsonColumn(column.name, NOTHING, mergeShapes(others, elementShape(shape)));
  return [parts, { ...element, formats: column.formats && derivedFormats(column.formats) }];
}

export const explode = tableStep({
  name: "explode",
  summary: "Make a row for each element of a list, or for each piece of a text.",
  details:
    "An empty list keeps its row, with null. A value that is not a list keeps its row as it is. Pieces are text.",
  options: z.strictObject({
    field: field.optional().describe("The field to explode; the whole item when left out."),
    split: text.optional().describe("Cut text at each occurrence of this."),
    trim: z.boolean().default(false).describe("Take the spaces off each piece."),
  }),
  examples: [
    {
      options: "tags",
      input: [
        { id: 1, tags: ["a", "b"] },
        { id: 2, tags: [] },
      ],
      output: [
        { id: 1, tags: "a" },
        { id: 1, tags: "b" },
        { id: 2, tags: null },
      ],
    },
    { options: { split: ",", trim: true }, input: ["a, b"], output: ["a", "b"] },
  ],
  rowByRow: () => true,
  run: async (input, { field: name, split, trim }) => {
    const column = subjectOf(input, name);
    const [parts, like] = split === undefined ? partsOf(input, column) : await piecesOf(input, column, split, trim);
    const [table, element] = unnested(input, parts);
    const part = { ...like, sql: element };
    const isField = input.bare !== TRUE && (name !== undefined || input.columns.includes(column));
    return isField ? withColumns(table, [part]) : replaceItems(table, part);
  },
});
