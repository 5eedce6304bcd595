// A median, or another value between two numbers, is worked out in floating point. Between a negative and a positive
// number that leaves an error in the digits that are shown, so it is rounded to the places that the true value can have.
import { partsOf } from "../../../values/numeral.ts";
import { asJson } from "../../json/encode.ts";
import { numbersAmong } from "../../types/numbers.ts";
import { typedFor, type Typed, typedWithElements } from "../../types/typed.ts";
import { Name, sql } from "../../sql/fragment.ts";
import { isExact } from "../../sql/types.ts";
import { apply } from "../apply.ts";
import type { Call, Operand, Rule } from "../scope.ts";
import type { Syntax } from "../tree.ts";

/** A double has no more digits. */
const MOST_PLACES = 15;

/** The decimal places of a literal quantile, of a list of them, or of one that is counted from the top. */
function placesOfShare(share: Syntax | undefined): number {
  if (share?.kind === "constant" && share.numeral !== undefined) return Math.max(0, -partsOf(share.numeral).exponent);
  if (share?.kind !== "call" || !["-", "list_value"].includes(share.name)) return Infinity;
  return Math.max(0, ...share.operands.map(placesOfShare));
}

/** How many more decimal places than its numbers the result can have. */
function addedPlaces({ name, operands }: Call["syntax"]): number {
  if (name.endsWith("median")) return 1;
  return name.endsWith("mad") ? 2 : placesOfShare(operands[1]);
}

async function valuesOf({ context, syntax, operands }: Call): Promise<Typed | undefined> {
  const first = operands[0] as Operand;
  if (!syntax.name.startsWith("list_")) return typedFor(context, first, "values");
  return (await typedWithElements(context, asJson(context, first), "values")).element;
}

export const interpolated: Rule = async (call) => {
  const result = await apply(call);
  if (result.storage !== "native" || (result.type.element ?? result.type).kind !== "float") return result;
  const values = await valuesOf(call);
  const type = values && numbersAmong(call.context, values).type;
  const places = type && isExact(type) ? (type.scale ?? 0) + addedPlaces(call.syntax) : Infinity;
  if (places > MOST_PLACES) return result;
  if (result.type.kind === "float") return { ...result, sql: sql`round(${result.sql}, ${places})` };
  const each = new Name();
  return { ...result, sql: sql`list_transform(${result.sql}, lambda ${each}: round(${each}, ${places}))` };
};
