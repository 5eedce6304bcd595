// Rounding, and printing to so many places. Both work on the digits that Sluice shows, and not on the binary fraction
// nearest to them: 2.01 / 2 is shown as 1.005, so to two places it is 1.01.
import { computed, familyOf } from "../../column.ts";
import { asShown } from "../../json/print.ts";
import type { RowContext } from "../../row-context.ts";
import { currenciesOf } from "../../types/currencies.ts";
import { textView } from "../../types/nulls.ts";
import { numberView } from "../../types/numbers.ts";
import { typedFor } from "../../types/typed.ts";
import { refuse } from "../../types/as-written.ts";
import { literal, raw, type Sql, sql } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import type { Value } from "../../sql/types.ts";
import { apply } from "../apply.ts";
import { type Call, type Operand, RESULT, type Rule } from "../scope.ts";

/** A floating-point number rounded by `whole`, which gets it scaled so that the last place to keep is the units. */
function roundedFloat(number: Value, places: Sql, whole: (scaled: Sql) => Sql): Value {
  const rounded = share(types.castTo(number, types.DOUBLE).sql, (x) =>
    share(sql`pow(10, ${places})`, (unit) => {
      const hasPlaces = sql`abs(${x} * ${unit}) < 1e15`;
      return sql`(case when ${hasPlaces} then ${whole(asShown(sql`${x} * ${unit}`))} / ${unit} when ${unit} is not null then ${x} end)`;
    }),
  );
  return { sql: rounded, type: types.DOUBLE };
}

type Rounding = (number: Value, places: Operand | undefined, placesSql: Sql) => Value | undefined;

/** A rule that rounds its first operand to the places that its second gives. */
function rounding(round: Rounding): Rule {
  return async ({ context, operands: [first, places] }: Call) => {
    if (first === undefined || familyOf(first) === "other" || familyOf(first) === "empty") return undefined;
    const column = await typedFor(context, first, "values");
    const placesSql = places ? numberView(context, await typedFor(context, places, "values")).sql : raw("0");
    const value = round(numberView(context, column), places, placesSql);
    return value && { ...computed(RESULT, value), currencies: currenciesOf([column]) };
  };
}

/** DuckDB rounds a decimal exactly, but only to a number of places that is written out. */
const isExactly = (number: Value, places: Operand | undefined): boolean =>
  types.isExact(number.type) && (places === undefined || places.number !== undefined);

export const roundedTo: Rule = (call) =>
  rounding((number, places, placesSql) =>
    isExactly(number, places) ? undefined : roundedFloat(number, placesSql, (x) => sql`${raw(call.syntax.name)}(${x})`),
  )(call);

function evenDecimal(number: Value, places: number): Value {
  const { digits = 0, scale = 0 } = number.type;
  if (places >= scale) return number;
  const wide = types.castTo(number, { ...types.exactType(digits + 1, Math.max(scale, 1)) });
  const twoUnits = places > 0 ? `0.${"2".padStart(places, "0")}` : `2${"0".repeat(-places)}`;
  const even = share(wide.sql, (x) => {
    const down = sql`trunc(${x}, ${places})`;
    const nearest = sql`round(${x}, ${places})`;
    const isTieToEven = sql`${nearest} - ${x} = ${x} - ${down} and ${down} % ${raw(twoUnits)} = 0`;
    return sql`(case when ${isTieToEven} then ${down} else ${nearest} end)`;
  });
  return types.typed(even, types.exactType(digits + 1, Math.max(places, 0)));
}

export const roundEven = rounding((number, places, placesSql) => {
  if (isExactly(number, places)) return evenDecimal(number, Math.trunc(places?.number ?? 0));
  const even = (scaled: Sql): Sql =>
    share(scaled, (x) => sql`(case when abs(${x} - trunc(${x})) = 0.5 then 2 * round(${x} / 2) else round(${x}) end)`);
  return roundedFloat(number, placesSql, even);
});

/** A placeholder in a pattern, such as `%.2f` or `{}`. */
interface Slot {
  readonly text: string;
  readonly at: number;
  /** Which operand after the pattern it takes, from 0. */
  readonly operand: number;
  /** `f`, `s`, `d` and so on; empty for `{}`. */
  readonly letter: string;
  readonly places?: number;
}

const SLOTS = {
  printf: /%%|%(?:(?<index>\d+)\$)?[^a-zA-Z%*]*?(?:\.(?<places>\d+))?l*(?<letter>[a-zA-Z])/g,
  format: /\{\{|\{(?<index>\d*)(?::[^{}]*?(?:\.(?<places>\d+))?(?<letter>[a-zA-Z]?))?\}/g,
};

function slotsOf(name: keyof typeof SLOTS, pattern: string): Slot[] {
  const matches = [...pattern.matchAll(SLOTS[name])].filter(([text]) => text !== "%%" && text !== "{{");
  return matches.map(({ 0: text, index: at, groups = {} }, position) => ({
    text,
    at,
    operand: groups.index ? Number(groups.index) - Number(name === "printf") : position,
    letter: groups.letter?.toLowerCase() ?? "",
    places: groups.places === undefined ? undefined : Number(groups.places),
  }));
}

/** The decimal places of `%f`, as in C's `printf`. */
const USUAL_PLACES = 6;

/** A number as an integer, for a slot such as `%d`. One with a fraction fails the run, and is never rounded. */
function wholeNumber(context: RowContext, operand: Operand, number: Value, slot: Slot): Value {
  if (number.type.kind !== "decimal" && number.type.kind !== "float") return number;
  const failure = refuse(context, operand, "a whole number", `${slot.text} does not round; use round() first.`);
  const shown = number.type.kind === "float" ? asShown(number) : number.sql;
  const whole = share(shown, (x) => sql`(case when ${x} <> trunc(${x}) then ${failure} else ${x} end)`);
  return types.typed(whole, types.exactType(number.type.digits ?? types.MAX_DIGITS));
}

/** An operand in the form that its slot needs, and the slot's new text if that must change. */
async function forSlot(context: RowContext, operand: Operand, slot: Slot): Promise<[Operand, string?]> {
  if (slot.letter === "s" || (slot.letter === "" && slot.places === undefined && /^\{\d*\}$/.test(slot.text)))
    return [computed(operand.name, textView(context, await typedFor(context, operand, "nulls")))];
  if (!/[defgixobu]/.test(slot.letter)) return [operand];
  const number = numberView(context, await typedFor(context, operand, "values"));
  if (/[eg]/.test(slot.letter)) return [computed(operand.name, types.castTo(number, types.DOUBLE))];
  if (slot.letter !== "f") return [computed(operand.name, wholeNumber(context, operand, number, slot))];
  const places = slot.places ?? USUAL_PLACES;
  const digits = (number.type.digits ?? types.MAX_DIGITS) + 1;
  const isBare = /^(%|\{:)(\.\d+)?f\}?$/.test(slot.text);
  const round = (x: Sql): Sql => sql`round(${x})`;
  if (!isBare || !types.isExact(number.type) || digits + places > types.MAX_DIGITS)
    return [computed(operand.name, roundedFloat(number, sql`${places}`, round))];
  // DuckDB would print a decimal by way of floating point, which has too few digits for some.
  const fixed = types.typed(sql`round(${number}, ${places})`, types.exactType(digits, places));
  return [computed(operand.name, types.typed(fixed, types.TEXT)), slot.text.startsWith("%") ? "%s" : "{}"];
}

export const printed: Rule = async (call) => {
  const [first, ...given] = call.operands as [Operand, ...Operand[]];
  if (first.text === undefined) return undefined;
  const slots = slotsOf(call.syntax.name as keyof typeof SLOTS, first.text);
  const operands = [...given];
  let pattern = first.text;
  for (const slot of slots.toReversed()) {
    const operand = given[slot.operand];
    const isShared = slots.some((other) => other !== slot && other.operand === slot.operand);
    if (operand === undefined || isShared) continue;
    const [form, text = slot.text] = await forSlot(call.context, operand, slot);
    operands[slot.operand] = form;
    pattern = pattern.slice(0, slot.at) + text + pattern.slice(slot.at + slot.text.length);
  }
  return apply({ ...call, operands: [{ ...first, sql: literal(pattern), text: undefined }, ...operands] });
};
