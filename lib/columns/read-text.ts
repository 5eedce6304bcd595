// The columns that are declared `text`, `boolean` or `any`.
import type { TextCells } from "../schema/cell-type.ts";
import { type Column, computed, jsonColumn } from "../table/column.ts";
import { present } from "../table/json/encode.ts";
import { CONVERSIONS } from "../table/types/convert.ts";
import { list, literal, sql, type Sql } from "../table/sql/fragment.ts";
import { BOOLEAN } from "../table/sql/types.ts";
import { SluiceError } from "../values/errors.ts";
import { emptyShape } from "../schema/shape.ts";
import type { Check } from "./checks.ts";
import {
  cellCheck,
  cellColumn,
  choicesOf,
  isAmong,
  isOwnMarker,
  type ReadColumn,
  nullWithText,
  type Subject,
} from "./reader.ts";
import { matchesWhole } from "../table/types/cells.ts";

function textColumn(subject: Subject): Column {
  const { stored, text } = subject;
  const own = stored.storage === "cell" && stored.cells.kind === "text" ? stored.cells : undefined;
  const cells: TextCells = {
    kind: "text",
    formulas: (text === stored.sql ? own?.formulas : true) ?? true,
    isDeclared: true,
  };
  const words = stored.storage === "cell" && stored.words === "all" ? "all" : undefined;
  return { ...cellColumn(subject, text, cells), isDeclaredText: true, words };
}

function textChecks(subject: Subject, isMissing: Sql): Check[] {
  const { text, declared } = subject;
  const { pattern, oneOf, minLength, maxLength } = declared;
  const checks: Check[] = [];
  const check = (holds: Sql, fault: string): number =>
    checks.push(cellCheck(subject, sql`(not ${holds} and not ${isMissing})`, fault));
  if (pattern !== undefined) check(matchesWhole(text, pattern), `does not match ${pattern}`);
  if (oneOf !== undefined)
    check(sql`list_contains([${list(oneOf.map(literal))}], ${text})`, `is not one of ${choicesOf(oneOf)}`);
  if (minLength !== undefined) check(sql`(length(${text}) >= ${minLength})`, `has fewer than ${minLength} characters`);
  if (maxLength !== undefined) check(sql`(length(${text}) <= ${maxLength})`, `has more than ${maxLength} characters`);
  return checks;
}

/** RE2 refuses a few things that JavaScript, which checked the recipe, takes. */
async function checkPattern({ table, declared: { name, pattern } }: Subject): Promise<void> {
  if (pattern === undefined) return;
  await table.db.rows(sql`select regexp_full_match('', ${literal(pattern)})`).catch((cause: unknown) => {
    if (!(cause instanceof SluiceError) || cause.code === "deadline") throw cause;
    throw new SluiceError("bad-pattern", `the pattern of the column ${JSON.stringify(name)}: ${cause.message}`, {
      cause,
      field: name,
    });
  });
}

export async function readTexts(subject: Subject): Promise<ReadColumn> {
  await checkPattern(subject);
  const { declared, text } = subject;
  const isMissing = isOwnMarker(subject);
  const withMarkers = (): Column => {
    const json = sql`(case when ${isMissing} then ${nullWithText(text)} else to_json(${text})::varchar end)`;
    const shape = { ...emptyShape(), nulls: 1, strings: 1, spelled: true };
    return { ...jsonColumn(declared.name, json, shape), isDeclaredText: true };
  };
  const finish = declared.missing ? withMarkers : () => textColumn(subject);
  return { isMissing, checks: textChecks(subject, isMissing), finish };
}

export async function readBooleans(subject: Subject): Promise<ReadColumn> {
  const { declared, text, table } = subject;
  const { trueValues, falseValues } = declared;
  const isMissing = isOwnMarker(subject);
  const usual = (await CONVERSIONS.boolean(table, textColumn(subject))).converted;
  const word = sql`lower(trim(${text}))`;
  const lowered = (each: string): string => each.toLowerCase();
  const isOneOf = (words: readonly string[]): Sql => isAmong(word, words.map(lowered));
  // A boolean that the file stores as one arrives as the text true or false.
  const isTrue = trueValues ? isOneOf(["true", ...trueValues]) : usual.sql;
  const isFalse = falseValues ? isOneOf(["false", ...falseValues]) : sql`not ${usual}`;
  const isOwnFalse = falseValues ? sql`when ${isFalse} then false` : sql``;
  const truth = subject.evaluate(
    sql`(case when ${isMissing} then null ${isOwnFalse} when ${isTrue} then true when ${isFalse} then false end)`,
  );
  const checks = [cellCheck(subject, sql`(${truth} is null and not ${isMissing})`, "is not true or false")];
  return { isMissing, checks, finish: () => computed(declared.name, { sql: truth, type: BOOLEAN }) };
}

/** Only a typed format can say what such a value is. A cell is text. */
export function readAny(subject: Subject): ReadColumn | Promise<ReadColumn> {
  const { declared, stored } = subject;
  if (stored.storage === "cell") return readTexts(subject);
  return { isMissing: isOwnMarker(subject), checks: [], finish: () => present({ ...stored, name: declared.name }) };
}
