// Counting a column's values by what each could be. The rules are those of values/cells/tally.ts: SQL only puts
// together the values that those rules cannot tell apart, so that JavaScript reads one of each.
import { ANY_CODE, currencyPattern } from "../../values/cells/currencies.ts";
import { datePattern, ISO, SHORT_MONTHS } from "../../values/cells/dates.ts";
import { ENDS_IN_EXPONENT } from "../../values/cells/numbers.ts";
import { DATE_LAYOUT, LIKENESSES, Tallier, type Tally } from "../../values/cells/tally.ts";
import { MAY_START_VALUE } from "../../values/cells/words.ts";
import type { Item } from "../../values/item.ts";
import { emptyShape, observe, type Shape } from "../../values/shape.ts";
import { fromWire } from "../../values/wire.ts";
import { type Column, familyOf, type JsonColumn } from "../column.ts";
import { isMarked, markedText, markedValue } from "../json/marks.ts";
import { type Place, rowName, valuesIn } from "../place.ts";
import {
  compute,
  filter,
  group,
  limit,
  namesOfOutputs,
  number,
  type Output,
  outputsOf,
  type Plan,
  unnest,
} from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { list, literal, Name, NOTHING, NULL_SQL, type Sql, sql } from "../sql/fragment.ts";
import { inBulk } from "./bulk.ts";
import { isMarker } from "./cells.ts";
import { stringText } from "./spelling.ts";

const MAY_BE_DATE = String.raw`^(?:${DATE_LAYOUT}|(?:\d\d?[- ])?(?i:${SHORT_MONTHS})[A-Za-z]*[- ]\d)`;

const matches = (text: Sql, pattern: string): Sql => sql`regexp_matches(${text}, ${literal(pattern)})`;

/** Times in ISO 8601 differ only by their day, by having a zone, and by their digits past the sixth of a second. */
function isoLook(text: Sql): Sql {
  const fine = sql`length(regexp_extract(${text}, '\\.\\d{6}(\\d*[1-9])', 1))`;
  return sql`concat(left(${text}, 11), ${matches(text, ":.*[-+ZU]")}, ${fine})`;
}

/** Numbers differ only by their layout and by their leading zeros. */
function numberLook(text: Sql): Sql {
  return sql`concat(translate(${text}, '012345678', '999999999'), regexp_extract(${text}, '^\\D*(0?)', 1))`;
}

/** Text that two trimmed texts share only when they have the same traits. */
function lookOf(text: Sql, dateFormat: string | undefined): Sql {
  const fitsFormat =
    dateFormat && sql`when regexp_full_match(${text}, ${literal(datePattern(dateFormat))}) then ${text}`;
  const mayBeNumber = `[^A-Za-z]*${currencyPattern([ANY_CODE])}?[^A-Za-z]*`;
  const likenesses = Object.values(LIKENESSES).map((pattern) => matches(text, `(?i)${pattern}`));
  const likeness = sql`concat(${list(likenesses)})`;
  return sql`(case ${fitsFormat || NOTHING}
    when not ${matches(text, "\\d")} then (case when ${isMarker(text)} then ${text} else 'words' end)
    when not ${matches(text, MAY_START_VALUE)} then 'words'
    when regexp_full_match(${text}, ${literal(datePattern(ISO))}) then ${isoLook(text)}
    when ${matches(text, MAY_BE_DATE)} or ${matches(text, `^[-+\\d.,]*${ENDS_IN_EXPONENT}`)} then ${text}
    when regexp_full_match(${text}, ${literal(mayBeNumber)}) then ${numberLook(text)}
    else ${likeness} end)`;
}

/** For wire JSON: its text if it has one, and what else sets it apart. */
function jsonParts(json: Sql): [text: Sql, kind: Sql] {
  const text = sql`(case when ${isMarked(json, "cell")} or ${isMarked(json, "date")} then ${markedText(json)}
    when starts_with(${json}, '"') and not ${isMarked(json)} then ${stringText(json)} end)`;
  const kind = sql`(case when ${isMarked(json, "date")} then ${isoLook(markedValue(json))}
    when ${isMarked(json)} then split_part(${json}, '|', 1)
    when ascii(${json}) between 45 and 57 then '9' else left(${json}, 1) end)`;
  return [text, kind];
}

/** A row for each value of these columns; with the value, and the number of its column from 1. */
function valuesOfAll(place: Place, columns: readonly Column[]): [Plan, value: Name, number: Sql] {
  const [only] = columns;
  if (only && columns.length === 1) return [...valuesIn(place, only.sql), sql`1`];
  const [rows, all] = valuesIn(place, sql`[${list(columns.map((column) => sql`${column}::varchar`))}]`);
  const value = new Name();
  const index = new Name();
  return [unnest(rows, all, value, index), value, index];
}

/** The tally of each of these columns, over its values in a place. They are all of text, or all of JSON. */
async function surveyAll(place: Place, columns: readonly Column[]): Promise<Tally[]> {
  const { dateFormat } = place.db.spelling;
  const [values, value, index] = valuesOfAll(place, columns);
  const isJson = columns[0]?.storage === "json";
  const [text, kind] = isJson ? jsonParts(value) : [sql`${value}::varchar`, NULL_SQL];
  const trimmed = new Name();
  const counter = new Name();
  const rows = number(compute(values, [[trimmed, sql`trim(${text})`]]), counter);
  const origin = values.kind === "scan" ? undefined : place.origin;
  const position = origin?.sql ?? counter;
  const first = new Name();
  const line = new Name();
  const json = isJson ? sql`coalesce(${value}, 'null')` : sql`coalesce(to_json(${text})::varchar, 'null')`;
  const facts = sql`any_value(${index}), count(*), min(${position}), arg_min(${json}, ${position})`;
  const outputs: Output[] = [
    [first, sql`min(${position})`],
    [line, sql`'[' || concat_ws(',', ${facts}) || ']'`],
  ];
  const look = sql`case when ${trimmed} is not null then ${lookOf(trimmed, dateFormat)} end`;
  const keys = outputsOf(columns.length === 1 ? [look, kind] : [look, kind, index]);
  const groups = group(compute(rows, keys), namesOfOutputs(keys), outputs);
  const talliers = columns.map(() => new Tallier(dateFormat));
  for (const each of await place.db.lines(select(groups, [line], [{ sql: first }]))) {
    const [nth, count, at, item] = fromWire(each) as [number, number, number, Item];
    const isCell = columns[nth - 1]?.storage === "cell";
    talliers[nth - 1]?.add(item, isCell, count, () => rowName(place, origin ? at : undefined));
  }
  return talliers.map(({ tally }) => tally);
}

/** The tally of a column of text or of JSON, over its values in a place. */
export const survey = inBulk({
  ask: surveyAll,
  goesWith(column, other) {
    const isWords = other.storage === "cell" && other.words === "all";
    const isOpen = !isWords && (familyOf(other) === "text" || familyOf(other) === "mixed");
    return isOpen && (other.storage === "json") === (column.storage === "json");
  },
});

const STARTS_LIKE_DATE = String.raw`^ *${DATE_LAYOUT}|[A-Za-z]{3}[- ]\d`;
const FIRST_ROWS = 1000;

type Rows = (string | null)[][];

function lookAtFirstValue(place: Place, column: Column): Promise<Rows> {
  const [values, value] = valuesIn(place, column.sql);
  const first = limit(filter(values, sql`${value} is not null`), 1);
  return place.db.rows(select(first, [matches(value, STARTS_LIKE_DATE)]));
}

async function lookAtFirstValues(place: Place, columns: readonly Column[]): Promise<Rows[]> {
  const firsts = columns.map((column) => matches(sql`any_value(${column})`, STARTS_LIKE_DATE));
  const [found = []] = columns.length > 1 ? await place.db.rows(select(limit(place.plan, FIRST_ROWS), firsts)) : [];
  const answers: Rows[] = [];
  for (const [index, column] of columns.entries()) {
    const answer = found[index];
    answers.push(answer ? [[answer]] : await lookAtFirstValue(place, column));
  }
  return answers;
}

/** A row that says whether the first value of a column of text is laid out like a date; none if it has no value. */
export const firstIsLikeDate = inBulk({
  ask: lookAtFirstValues,
  goesWith: (_, other) => other.storage === "cell" && other.cells.kind === "text" && other.words !== "all",
});

/** The shape of a JSON column's values in a place. */
export async function measure(place: Place, column: JsonColumn): Promise<Shape> {
  const [values, value] = valuesIn(place, column.sql);
  const shape = emptyShape();
  for (const line of await place.db.lines(select(values, [sql`coalesce(${value}, 'null')`])))
    observe(shape, fromWire(line));
  return shape;
}
