// Reaching into records and lists: `order.items[1].name`.
import { matchName, unknownField } from "../../../values/record.ts";
import { computed, familyOf, nullColumn, shapeOf } from "../../column.ts";
import { jsonElement, jsonField } from "../../json/access.ts";
import { columnOfValue } from "../../json/encode.ts";
import type { RowContext } from "../../row-context.ts";
import { textView } from "../../types/nulls.ts";
import { numberView } from "../../types/numbers.ts";
import { meaningOf, typedFor } from "../../types/typed.ts";
import { literal, sql } from "../../sql/fragment.ts";
import { sharing } from "../../sql/share.ts";
import { COUNT } from "../../sql/types.ts";
import { apply } from "../apply.ts";
import { badSql } from "../parse.ts";
import { type Call, type Operand, RESULT, type Rule } from "../scope.ts";

export async function member(context: RowContext, of: Operand, wanted: string): Promise<Operand> {
  if (of.storage === "json" && of.shape.records > 0) return jsonField(of, wanted);
  if (of.storage === "native" && of.type.kind === "map" && of.type.element) {
    const value = { sql: sql`(${of})[${literal(wanted)}]`, type: of.type.element };
    return columnOfValue(context, `${of.name}.${wanted}`, value, of.computed);
  }
  if (of.storage === "native" && of.type.fields) {
    const names = of.type.fields.map(([name]) => name);
    const index = names.indexOf(matchName(wanted, names) ?? "");
    const [name, type] = of.type.fields[index] ?? [];
    if (type === undefined) throw unknownField(wanted, names);
    const value = { sql: sql`struct_extract_at(${of}, ${index + 1})`, type };
    return columnOfValue(context, `${of.name}.${name}`, value, of.computed);
  }
  if (meaningOf(await typedFor(context, of, "order")) === "empty") return nullColumn(`${of.name}.${wanted}`);
  const advice = familyOf(of) === "text" ? " If it is JSON held in text, put parse-json first." : "";
  const what = `${JSON.stringify(of.name)} is not a record, so it has no field ${JSON.stringify(wanted)}`;
  throw badSql(`${what}.${advice}`, { field: of.name });
}

export const fieldAt: Rule = ({ context, operands: [of, key] }) =>
  key?.text === undefined ? undefined : member(context, of as Operand, key.text);

function entryAt(call: Call): Promise<Operand> {
  const name = "map_extract_value";
  return apply({ ...call, syntax: { ...call.syntax, name }, print: (args) => call.print(args, { name }) });
}

export const elementAt: Rule = async (call) => {
  const [of, index] = call.operands as [Operand, Operand];
  const isMap = of.storage === "native" && of.type.kind === "map";
  if (isMap) return entryAt(call);
  if (index.text !== undefined) return fieldAt(call);
  if (familyOf(of) === "empty") return nullColumn(RESULT);
  if (of.storage !== "json" || shapeOf(of).lists === 0) return undefined;
  return jsonElement(of, numberView(call.context, await typedFor(call.context, index, "values")));
};

/** That of a list in JSON is its number of elements, whatever they are. */
export const length: Rule = async ({ context, operands: [of] }) => {
  if (of?.storage !== "json" || of.shape.lists === 0) return undefined;
  const size = sharing(await typedFor(context, of, "nulls"), (each) => {
    const elements = sql`json_array_length(${each})::bigint`;
    return sql`(case when starts_with(${each}, '[') then ${elements} else length(${textView(context, each)}) end)`;
  });
  return computed(RESULT, { sql: size, type: COUNT });
};
