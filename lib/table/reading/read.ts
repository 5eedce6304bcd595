// What a column's values mean. A format's own types and a reader's checks settle most columns. Text, and values of
// several types, are surveyed: over the rows that are there, and only when a step needs to know.
import type { Tally } from "../../values/cells/tally.ts";
import { type Hints, type Reading, readingOf, WORDS } from "../../values/cells/reading.ts";
import { type Column, elementShape, type Family, familyOf, isUnknown, jsonColumn, type Lineage } from "../column.ts";
import { elementsOf } from "../json/access.ts";
import { agreed, agreedShape } from "../parts/parts.ts";
import { amongElements, isLiteral, type Place } from "../place.ts";
import { Name, type Sql } from "../sql/fragment.ts";
import { annotated, type Table } from "../table.ts";
import { firstIsLikeDate, measure, survey } from "./survey.ts";

/** A column, and what its values mean. Every view of a column takes one of these. */
export type Read<Stored extends Column = Column> = Stored & {
  readonly reading: Reading;
  /** For lists in JSON: an element, under the name that a lambda gives it. */
  readonly element?: Read;
};

/**
 * What a step needs to know, each more than the last.
 * - `nulls`: which values are missing.
 * - `keys`: that, and whether they are dates.
 * - `order`: whether they are numbers, dates or text.
 * - `values`: the numbers and dates among them, however few.
 */
export type Need = "nulls" | "keys" | "order" | "values";

/** The family of a column's values by their meaning. Strays do not count. */
export function meaningOf(column: Read): Family {
  const family = familyOf(column);
  const { meaning } = column.reading;
  if (family !== "text" && family !== "mixed") return family;
  return meaning === "missing" ? "empty" : meaning === "text" ? family : meaning;
}

/** Whether a column of text has missing values that are not stored as null. */
export function hasWrittenNulls({ reading }: Read): boolean {
  return reading.hasBlanks && (reading.meaning === "number" || reading.meaning === "date");
}

function wordsIn(column: Column): "all" | "most" | undefined {
  if (column.storage === "cell") return column.words;
  if (column.storage === "native" || familyOf(column) !== "text") return undefined;
  const { words, strings, dates } = column.shape;
  return words === strings + dates ? "all" : 2 * words >= strings + dates ? "most" : undefined;
}

async function startsWithDate(place: Place, column: Column): Promise<boolean> {
  const [[isDate] = []] = await agreed(place.db, "rows", column.name, () => firstIsLikeDate(place, column));
  return isDate === "true";
}

/** Whether what is known already answers the need, so that a survey could change nothing. */
async function isSettled(place: Place, column: Column, need: Need): Promise<boolean> {
  const words = wordsIn(column);
  if (words === "all") return true;
  if (need === "values") return false;
  const hasNumbers = column.storage === "cell" && column.cells.kind === "text" && column.cells.numbers;
  const isStillMostlyWords = words === "most" && place.plan.facts.isWhole && column.sql === column.asRead;
  if (need === "order") return isStillMostlyWords && !hasNumbers;
  if (isStillMostlyWords || (column.storage === "native" && column.computed)) return true;
  const hasNoMarkers = column.storage === "cell" && column.cells.kind === "text" && column.cells.markers === false;
  return hasNoMarkers && (need === "nulls" || !(await startsWithDate(place, column)));
}

function hintsFrom({ numbers, dates }: Reading): Hints {
  const isMarkKnown = numbers.count > 0 && numbers.doubt === undefined && !numbers.isAssumed;
  return {
    decimal: isMarkKnown ? numbers.decimal : undefined,
    dateFormat: dates.doubt === undefined ? dates.format : undefined,
  };
}

/** By a column's SQL, and then by the rows that were looked at. */
const tallies = new WeakMap<Sql, Map<unknown, Promise<Tally>>>();

function tallyOf(place: Place, column: Column): Promise<Tally> {
  const byRows = tallies.get(column.sql) ?? new Map<unknown, Promise<Tally>>();
  const rows = place.spread ?? place.plan.facts.rows;
  // A literal is the same in every part, and asking them all costs a round.
  const tally =
    byRows.get(rows) ??
    agreed(isLiteral(column.sql) ? {} : place.db, "tally", column.name, () => survey(place, column));
  tallies.set(column.sql, byRows.set(rows, tally));
  return tally;
}

async function surveyed(place: Place, column: Column): Promise<Reading> {
  const { db } = place;
  if (column.lineage?.isBinding) return column.lineage.reading();
  const tally = await tallyOf(place, column);
  const decimal = column.storage === "cell" && column.cells.kind === "text" ? column.cells.decimal : undefined;
  const own = readingOf(tally, db.spelling, { decimal });
  // Semicolons suggest a decimal comma, but do not settle a column that its reader left in doubt.
  const doubt = column.storage === "cell" && column.cells.kind === "text" ? column.cells.ambiguous : undefined;
  if (doubt !== undefined) return { ...own, numbers: { ...own.numbers, doubt } };
  const isOpen = own.numbers.isAssumed || own.numbers.doubt !== undefined || own.dates.doubt !== undefined;
  // Rows that a step has removed may have shown how the others are spelled.
  const earlier = isOpen ? await column.lineage?.reading() : undefined;
  return earlier ? readingOf(tally, db.spelling, { ...hintsFrom(earlier), ...(decimal && { decimal }) }) : own;
}

async function readingFor(place: Place, column: Column, need: Need): Promise<Reading> {
  const family = familyOf(column);
  const isStoredDates = family === "date" && column.storage === "json";
  if (family !== "text" && family !== "mixed" && !isStoredDates) return WORDS;
  if (isStoredDates ? need === "nulls" : await isSettled(place, column, need)) return WORDS;
  const isDeclared = !isStoredDates && (column.isDeclaredText || place.db.spelling.types === "text");
  if (isDeclared && family === "text") {
    if (need !== "values") return WORDS;
    return { ...(await surveyed(place, column)), meaning: "text", stray: undefined, caution: undefined };
  }
  const reading = await surveyed(place, column);
  if (reading.hasMarkers && (reading.meaning === "number" || reading.meaning === "date")) {
    const message = `in ${JSON.stringify(column.name)}, markers such as N/A among the ${reading.meaning}s count as null`;
    place.db.warn("missing-marker", message);
  }
  return reading;
}

/** The column with the shape of the values that are there, where its known shape leaves their type open. */
export async function measured<Stored extends Column>(place: Place, column: Stored): Promise<Stored> {
  const isOpen = column.storage === "json" && (familyOf(column) === "mixed" || isUnknown(column.shape));
  return isOpen ? { ...column, shape: await agreedShape(place.db, column.name, () => measure(place, column)) } : column;
}

export async function read<Stored extends Column>(place: Place, given: Stored, need: Need): Promise<Read<Stored>> {
  const isUnmeasured = given.storage === "json" && isUnknown(given.shape);
  const column = isUnmeasured && need !== "nulls" ? await measured(place, given) : given;
  const reading = isUnmeasured && need === "nulls" ? WORDS : await readingFor(place, column, need);
  return { ...column, reading, element: undefined };
}

/** Like `read`, and the elements of lists in JSON are read too, at any depth. */
export async function readLists(place: Place, given: Column, need: Need): Promise<Read> {
  const column = await read(place, given, need === "nulls" ? "keys" : need);
  if (column.storage !== "json" || column.shape.lists === 0) return column;
  const name = new Name();
  const element = jsonColumn(`${column.name}[…]`, name, elementShape(column.shape));
  const isPlain = need === "nulls" && familyOf(element) === "text";
  const inside = amongElements(place, elementsOf(column), name);
  return { ...column, element: isPlain ? { ...element, reading: WORDS } : await readLists(inside, element, need) };
}

/** The table with a lineage for each column that may need one. By default, how it reads among these rows. */
export function withLineages(
  table: Table,
  lineageOf = (column: Column): Lineage | undefined => ({ reading: () => surveyed(table, column) }),
): Table {
  const mayNeedOne = (column: Column): boolean => familyOf(column) === "text" || familyOf(column) === "mixed";
  return annotated(table, (column) =>
    mayNeedOne(column) ? { ...column, lineage: lineageOf(column), asRead: column.sql } : column,
  );
}

/** How a column reads among all the rows of a place, for the lineage of one that an item step has passed on. */
export function wholeReading(place: Place, column: Column): Promise<Reading> {
  const family = familyOf(column);
  const isZoned = column.storage === "cell" && column.cells.kind === "date" && column.cells.zoned;
  if (isZoned) return Promise.resolve({ ...WORDS, dates: { ...WORDS.dates, zoned: true } });
  if (family !== "text" && family !== "mixed") return Promise.resolve(WORDS);
  return column.lineage?.reading() ?? surveyed(place, column);
}
