// Date arithmetic. A day that is moved by whole days, or cut to its month, is still a day; DuckDB makes it a timestamp.
import { type Column, computed, familyOf } from "../../column.ts";
import { dateLiteral, datesInFormats, dateView, typeOfFormat } from "../../types/dates.ts";
import { strictly } from "../../types/nulls.ts";
import { typedFor } from "../../types/typed.ts";
import { castTo, commonDateType, DATE, TIMESTAMP, TIMESTAMP_TZ, type Value } from "../../sql/types.ts";
import { apply } from "../apply.ts";
import { type Call, type Operand, RESULT, type Rule } from "../scope.ts";
import type { Syntax } from "../tree.ts";
import { leansToDates } from "../wants.ts";

const typeOf = (operand: Operand): { name?: string; isWholeDays?: boolean } =>
  operand.storage === "native" ? operand.type : {};

/** The operand as dates if it holds them, or if it is text where nothing else would do. */
async function asDates({ context }: Call, operand: Operand, mustBe: boolean): Promise<Operand> {
  if (operand.text !== undefined) {
    const date = dateLiteral(operand.text, [context.db.valueOptions.dateFormat]);
    return date ? computed(operand.name, date) : operand;
  }
  const column = await typedFor(context, operand, "values");
  const isText = familyOf(column) === "text" || familyOf(column) === "mixed";
  return leansToDates(column) || (mustBe && isText) ? computed(operand.name, dateView(context, column)) : operand;
}

function asDay(result: Operand): Operand {
  return result.storage === "native" && result.type.name === TIMESTAMP.name
    ? { ...result, ...castTo(result, DATE) }
    : result;
}

/** `+`, `-` and `date_add`, where an operand is a date or an interval. */
export async function moveDate(call: Call): Promise<Operand> {
  const hasInterval = call.operands.some((operand) => typeOf(operand).name === "INTERVAL");
  const operands: Operand[] = [];
  for (const operand of call.operands) operands.push(await asDates(call, operand, hasInterval));
  const result = await apply({ ...call, operands, signature: {} });
  const own = operands.map(typeOf);
  if (result.storage === "native" && own.every((type) => type.isWholeDays))
    return { ...result, type: { ...result.type, isWholeDays: true } };
  return own.some((type) => type.isWholeDays) && own.some((type) => type.name === DATE.name) ? asDay(result) : result;
}

export const cutToUnit: Rule = async (call) => {
  const [unit, given] = call.operands as [Operand, Operand];
  const date = await asDates(call, given, true);
  const result = await apply({ ...call, operands: [unit, date] });
  return typeOf(date).name === DATE.name ? asDay(result) : result;
};

/** `strptime` and `try_strptime`. A format takes the same cells here as anywhere else. */
export const parseByFormat: Rule = async ({ context, syntax, operands }) => {
  const given = syntax.operands[1] as Syntax;
  const listed = given.kind === "call" && given.name === "list_value" ? given.operands : [given];
  const formats = listed.flatMap((each) => (each.kind === "constant" ? (each.text ?? []) : []));
  if (formats.length === 0 || formats.length < listed.length) return undefined;
  const common = commonDateType(formats.map(typeOfFormat));
  const parse = (column: Column): Value =>
    datesInFormats(context, column, formats, common.isInstant ? TIMESTAMP_TZ : common);
  const column = await typedFor(context, operands[0] as Operand, "nulls");
  const dates =
    syntax.name === "strptime"
      ? strictly(context, column, parse, `a date spelled ${formats.join(" or ")}`)
      : parse(column);
  return computed(RESULT, dates);
};
