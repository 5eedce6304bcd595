// Gathers column statistics in SQL. It only groups the values that have one pattern, and so the same traits
// (schema/traits.ts). JavaScript then parses one value of each group.
import { ANY_CODE, currencyPattern } from "../../schema/currencies.ts";
import { isAllDigits, ISO, SHORT_MONTHS } from "../../schema/dates.ts";
import { ENDS_IN_EXPONENT } from "../../schema/numbers.ts";
import { parserFor } from "../../schema/parse.ts";
import { emptyShape, observe, type Shape } from "../../schema/shape.ts";
import { type CellGroup, type ColumnStats, groupOf, mergeStats } from "../../schema/stats.ts";
import { DATE_LAYOUT, RESEMBLANCES, traitsOfItem } from "../../schema/traits.ts";
import { MAY_START_VALUE, shareOfWords } from "../../schema/words.ts";
import { type Item, Spelled } from "../../values/item.ts";
import { toJson } from "../../values/json-write.ts";
import { fromWire } from "../../values/wire.ts";
import { type Column, familyOf, type JsonColumn } from "../column.ts";
import { isJsonNumber, isMarked, markedText, markedValue } from "../json/marks.ts";
import { reduceAcrossPartitions } from "../partitions/partitions.ts";
import { compute, group, namesOfOutputs, number, type Output, outputsOf, type Plan, unnest } from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { isLiteral, rowAt, type RowContext, valuesIn } from "../row-context.ts";
import { mapSequentially } from "../sequential.ts";
import { list, literal, Name, NOTHING, NULL_SQL, sql, type Sql } from "../sql/fragment.ts";
import { stringText } from "./as-written.ts";
import { inBulk } from "./bulk.ts";
import { isMarker, matches, matchesWhole } from "./cells.ts";

const MAY_BE_DATE = String.raw`^(?:${DATE_LAYOUT}|(?:\d\d?[- ])?(?i:${SHORT_MONTHS})[A-Za-z]*[- ]\d)`;

/** Times in ISO 8601 differ only by their day, by having a zone, and by their digits past the sixth of a second. */
function isoPattern(text: Sql): Sql {
  const fine = sql`length(regexp_extract(${text}, '\\.\\d{6}(\\d*[1-9])', 1))`;
  return sql`concat(left(${text}, 11), ${matches(text, ":.*[-+ZU]")}, ${fine})`;
}

/** Numbers differ only by their layout and by their leading zeros. */
function numberPattern(text: Sql): Sql {
  return sql`concat(translate(${text}, '012345678', '999999999'), regexp_extract(${text}, '^\\D*(0?)', 1))`;
}

/** Text that two trimmed texts share only when they have the same traits, but for `isLong`, which only readers use. */
function patternOf(text: Sql, dateFormat: string | undefined): Sql {
  const fitsFormat =
    dateFormat && sql`when ${matchesWhole(text, parserFor({ type: "date", format: dateFormat }).pattern)} then ${text}`;
  const mayBeNumber = `[^A-Za-z]*${currencyPattern([ANY_CODE])}?[^A-Za-z]*`;
  const resemblances = Object.values(RESEMBLANCES).map((pattern) => matches(text, `(?i)${pattern}`));
  const resemblance = sql`concat(${list(resemblances)})`;
  return sql`(case ${fitsFormat || NOTHING}
    when not ${matches(text, "\\d")} then (case when ${isMarker(text)} then ${text} else 'words' end)
    when not ${matches(text, MAY_START_VALUE)} then 'words'
    when ${matchesWhole(text, parserFor({ type: "date", format: ISO }).pattern)} then ${isoPattern(text)}
    when ${matches(text, MAY_BE_DATE)} or ${matches(text, `^[-+\\d.,]*${ENDS_IN_EXPONENT}`)} then ${text}
    when ${matchesWhole(text, mayBeNumber)} then ${numberPattern(text)}
    else ${resemblance} end)`;
}

/** For wire JSON: its text if it has one, and what else sets it apart. */
function jsonParts(json: Sql, mayBeDates: boolean): [text: Sql, kind: Sql] {
  const text = sql`(case when ${isMarked(json, "cell")} or ${isMarked(json, "date")} then ${markedText(json)}
    when starts_with(${json}, '"') and not ${isMarked(json)} then ${stringText(json)} end)`;
  const kind = sql`(case when ${isMarked(json, "date")} then ${isoPattern(markedValue(json))}
    when ${isMarked(json)} then split_part(${json}, '|', 1)
    when ${isJsonNumber(json)} then ${mayBeDates ? json : literal("9")} else left(${json}, 1) end)`;
  return [text, kind];
}

/** A row for each value of these columns; with the value, and the number of its column from 1. */
function valuesOfAll(context: RowContext, columns: readonly Column[]): [Plan, value: Name, number: Sql] {
  const [only] = columns;
  if (only && columns.length === 1) return [...valuesIn(context, only.sql), sql`1`];
  const [rows, all] = valuesIn(context, sql`[${list(columns.map((column) => sql`${column}::varchar`))}]`);
  const value = new Name();
  const index = new Name();
  return [unnest(rows, all, value, index), value, index];
}

/** The date format that the recipe gives a column. */
export function declaredDateFormat({ db }: RowContext, { formats }: Column): string | undefined {
  if (formats === undefined) return db.valueOptions.dateFormat;
  return formats.known.date?.source === "declared" ? formats.known.date.value : undefined;
}

/** The columns are all of text or all of JSON, and have one declared date format. */
async function gatherAll(context: RowContext, columns: readonly Column[]): Promise<ColumnStats[]> {
  const dateFormat = declaredDateFormat(context, columns[0] as Column);
  const [values, value, index] = valuesOfAll(context, columns);
  const isJson = columns[0]?.storage === "json";
  const [text, kind] = isJson ? jsonParts(value, isAllDigits(dateFormat ?? "")) : [sql`${value}::varchar`, NULL_SQL];
  const trimmed = new Name();
  const counter = new Name();
  const untrimmed = new Name();
  const rows = number(compute(compute(values, [[untrimmed, text]]), [[trimmed, sql`trim(${untrimmed})`]]), counter);
  const origin = values.kind === "scan" ? undefined : context.origin;
  const position = origin?.sql ?? counter;
  const first = new Name();
  const line = new Name();
  const json = isJson ? sql`coalesce(${value}, 'null')` : sql`coalesce(to_json(${text})::varchar, 'null')`;
  const facts = sql`any_value(${index}), count(*), min(${position}), arg_min(${json}, ${position})`;
  const outputs: Output[] = [
    [first, sql`min(${position})`],
    [line, sql`'[' || concat_ws(',', ${facts}) || ']'`],
  ];
  const pattern = sql`case when ${trimmed} is not null then ${patternOf(trimmed, dateFormat)} end`;
  const keys = outputsOf([pattern, kind, sql`${trimmed} <> ${untrimmed}`, ...(columns.length === 1 ? [] : [index])]);
  const groups = group(compute(rows, keys), namesOfOutputs(keys), outputs);
  const found = columns.map((): CellGroup[] => []);
  for (const each of await context.db.lines(select(groups, [line], [{ sql: first }]))) {
    const [nth, count, at, item] = fromWire(each) as [number, number, number, Item];
    const traits = traitsOfItem(item, columns[nth - 1]?.storage === "cell", dateFormat);
    const text = typeof item === "string" || item instanceof Spelled ? String(item) : toJson(item);
    found[nth - 1]?.push(groupOf(traits, count, { text, row: origin && rowAt(context, at) }));
  }
  return found.map((groups) => mergeStats(groups));
}

/** Whether a column's type does not follow from how it is stored, nor from what its reader counted. */
export function needsStats(column: Column): boolean {
  const family = familyOf(column);
  return (family === "text" || family === "mixed") && wordsIn(column) !== "all";
}

export function wordsIn(column: Column): "all" | "most" | undefined {
  if (column.storage === "cell") return column.words;
  if (column.storage === "native" || familyOf(column) !== "text") return undefined;
  const { words, strings, dates } = column.shape;
  return shareOfWords(words, strings + dates);
}

const gather = inBulk({
  ask: gatherAll,
  goesWith(column, other) {
    const isAlike = (other.storage === "json") === (column.storage === "json");
    return needsStats(other) && isAlike && other.formats?.known.date?.value === column.formats?.known.date?.value;
  },
});

/** The statistics of these columns' values in a context, over all partitions. */
export function gatherStats(context: RowContext, columns: readonly Column[]): Promise<ColumnStats[]> {
  // A literal is the same in every partition, and asking them all costs a pass.
  const db = columns.every((column) => isLiteral(column.sql)) ? {} : context.db;
  return reduceAcrossPartitions(db, "stats", columns.map(({ name }) => name).join(), () =>
    mapSequentially(columns, (column) => gather(context, column)),
  );
}

/** The shape of a JSON column's values in a context. */
export async function measure(context: RowContext, column: JsonColumn): Promise<Shape> {
  const [values, value] = valuesIn(context, column.sql);
  const shape = emptyShape();
  for (const line of await context.db.lines(select(values, [sql`coalesce(${value}, 'null')`])))
    observe(shape, fromWire(line));
  return shape;
}
