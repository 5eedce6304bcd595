// A written file has one decimal mark. Computed numbers take the mark of the cells beside them, since a reader who
// finds `1,5` in a file will take its `1.125` for a thousand.
import { DECIMAL_MARKS, type DecimalMark, otherMark } from "../../schema/numbers.ts";
import { type Column, familyOf, holdsSpelledNumbers } from "../../table/column.ts";
import { isJsonNumber, isMarked, markedText, markedValue } from "../../table/json/marks.ts";
import { maxAcrossPartitions } from "../../table/partitions/partitions.ts";
import { select } from "../../table/plan/print.ts";
import { hold } from "../../table/rows/store.ts";
import { FALSE, literal, sql, type Sql } from "../../table/sql/fragment.ts";
import { share } from "../../table/sql/share.ts";
import { columnsNamed, type Table, withColumns } from "../../table/table.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { typedFor } from "../../table/types/typed.ts";
import { listNames } from "../../values/errors.ts";
import { fix } from "../../values/problems/problem.ts";
import type { Workspace } from "../workspace.ts";
import { textColumn } from "./rewrite.ts";

/** Text in which a cell of a number with this mark, and perhaps a currency, may be found. */
const AMOUNT: Record<DecimalMark, string> = { ".": String.raw`\d\.\d`, ",": String.raw`\d,\d` };

/** SQL for the decimal mark that a number shows, by its decimals or its thousands separator; null if it shows none. */
function markShown(text: Sql, value: Sql): Sql {
  const isGrouped = sql`regexp_replace(${text}, '\\D', '', 'g') = ltrim(${value}, '-')`;
  const last = sql`nullif(regexp_extract(${text}, '([.,])[^.,]*$', 1), '')`;
  return sql`(case when ${isGrouped} then translate(${last}, '.,', ',.') else ${last} end)`;
}

/** The mark of a value in JSON that came from a cell. */
function markOfSpelled(json: Sql): Sql {
  const isNumber = sql`${isMarked(json, "number")} or ${isMarked(json, "digits")}`;
  return sql`(case when ${isNumber} then ${markShown(markedText(json), markedValue(json))} end)`;
}

/** The marks that a column's untouched cells show. */
async function marksOf(table: Table, column: Column): Promise<DecimalMark[]> {
  if (column.storage === "cell" && column.cells.kind === "number")
    return column.cells.scale > 0 || /[.,]/.test(column.cells.thousands) ? [column.cells.decimal] : [];
  const isThere = (condition: Sql): Sql => sql`bool_or(${condition})`;
  if (holdsSpelledNumbers(column)) {
    const tests = DECIMAL_MARKS.map((mark) => isThere(sql`${markOfSpelled(column.sql)} = ${literal(mark)}`));
    const found = await maxAcrossPartitions(table.db, column.name, select(table.plan, tests));
    return DECIMAL_MARKS.filter((_, index) => found[index] === "true");
  }
  return [];
}

/**
 * The mark of amounts such as `1,50 €`, or of numbers among other text. These are text, and are never rewritten
 * unasked.
 */
async function markOfText(table: Table): Promise<DecimalMark | undefined> {
  for (const column of table.columns.filter((each) => each.storage !== "native" && familyOf(each) === "text")) {
    const { meaning, numbers, formats } = (await typedFor(table, column, "order")).inferred;
    if (meaning !== "number" || formats.decimal?.isAmbiguous) continue;
    const shows = sql`bool_or(regexp_matches(${asWritten(table, column)}, ${literal(AMOUNT[numbers.decimal])}))`;
    const [found] = await maxAcrossPartitions(table.db, column.name, select(table.plan, [shows]));
    if (found === "true") return numbers.decimal;
  }
  return undefined;
}

const swapped = (text: Sql): Sql => sql`translate(${text}, '.,', ',.')`;

/** SQL for a column's text with this mark; undefined if it is written so already. */
function textWithMark(table: Table, column: Column, mark: DecimalMark, own: readonly DecimalMark[]): Sql | undefined {
  const isOther = own.some((each) => each !== mark);
  if (column.storage === "cell") return isOther ? swapped(column.sql) : undefined;
  if (column.storage === "native") {
    const hasFractions = familyOf(column) === "number" && column.type.kind !== "integer";
    return hasFractions && mark === "," ? swapped(asWritten(table, column)) : undefined;
  }
  if (column.shape.numbers === 0 || (mark === "." && !isOther)) return undefined;
  const isBareNumber = mark === "," ? isJsonNumber(column) : FALSE;
  const needsSwap = sql`${isBareNumber} or ${markOfSpelled(column.sql)} <> ${literal(mark)}`;
  return share(
    asWritten(table, column),
    (text) => sql`(case when ${needsSwap} then ${swapped(text)} else ${text} end)`,
  );
}

/** `untouched` is the result before `output.places` made cells into computed numbers. */
export async function chooseMark(work: Workspace, untouched: Table): Promise<DecimalMark> {
  const [input] = work.decimalMarks;
  if (work.recipe.output.like && input) return input;
  for (const column of untouched.columns) {
    const [first, second] = await marksOf(untouched, column);
    if (first) return second ? (input ?? first) : first;
  }
  return (await markOfText(untouched)) ?? ".";
}

/** Whether any file of the run had decimal commas. If none had, every number has a point already. */
export const mayHaveCommas = (work: Workspace): boolean => work.decimalMarks.includes(",");

/** Stores the table's rows if finding their decimal marks would otherwise run its steps again. */
export function heldForMarks(table: Table): Promise<Table> | Table {
  return table.columns.some(holdsSpelledNumbers) ? hold(table) : table;
}

export async function withOneMark(work: Workspace, table: Table, mark: DecimalMark): Promise<Table> {
  const rewritten: Column[] = [];
  const changed: string[] = [];
  const rounded = columnsNamed(table, Object.keys(work.recipe.output.places ?? {}));
  for (const column of table.columns) {
    const own = await marksOf(table, column);
    const text = textWithMark(table, column, mark, own);
    if (text) rewritten.push(textColumn(column.name, text));
    if (own.some((each) => each !== mark) && !rounded.includes(column)) changed.push(column.name);
  }
  if (changed.length > 0) {
    const name = mark === "," ? "comma" : "point";
    const what = `the numbers had both decimal marks, so those in ${listNames(changed, 10)} were given the ${name}`;
    work.warn("decimal-mark", `${what}. Set output.decimal to choose.`, {
      fixes: [mark, otherMark(mark)].map((each) => fix(`Write every number with "${each}"`, "output.decimal", each)),
    });
  }
  return withColumns(table, rewritten);
}
