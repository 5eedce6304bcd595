// A user's query sees numbers and dates by value. Each value that it passes on gets its original text back from the
// column that it was read from, unless that column writes the value in two ways.
import { mergeShapes } from "../../schema/shape.ts";
import { type Column, jsonColumn, shapeOf } from "../column.ts";
import { valueJson } from "../json/encode.ts";
import * as plans from "../plan/nodes.ts";
import type { Plan } from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { list, Name, sql, type Sql } from "../sql/fragment.ts";
import type { Value } from "../sql/types.ts";
import { evaluate, numbered, type Table, unnested } from "../table.ts";
import { stored } from "./store.ts";
import { countRows } from "./bridge.ts";

/** Where a column of the result was read from, and the value that the query saw. */
interface Origin {
  readonly table: Table;
  readonly column: Column;
  readonly value: Value;
}

type Pair = readonly [result: Column, origin: Origin];

/** A plan of the result's rows, and each pair's original text in it as JSON; null where there is none. */
type OriginalTexts = [Plan, Sql[]];

/** A join for each column suits any number of rows, but DuckDB cannot plan hundreds. */
const MOST_JOINS = 48;
/** The alternative, `byLists`, holds every cell's text in memory. */
const MOST_CELLS = 2_000_000;
const COLUMNS_A_QUERY = 200;

/** A row for each key, with its text if it is written in only one way. */
function textsByKey(rows: Plan, keys: readonly Sql[], json: Sql): [Plan, keys: Name[], text: Name] {
  const outputs = plans.outputsOf([sql`(case when min(${json}) = max(${json}) then min(${json}) end)`, ...keys]);
  const [text, ...names] = plans.namesOfOutputs(outputs);
  return [plans.group(rows, keys, outputs), names, text as Name];
}

function byJoins(table: Table, pairs: readonly Pair[]): OriginalTexts {
  let { plan } = table;
  const texts = pairs.map(([result, { table: source, column, value }]) => {
    const [rows, [own, json]] = evaluate(source, [value.sql, valueJson(source, column)]) as [Table, [Name, Name]];
    const [found, [key], text] = textsByKey(rows.plan, [own], json);
    plan = plans.join(plan, found, "left", sql`${result} is not distinct from ${key as Name}`);
    return text;
  });
  return [plan, texts];
}

const textsOf = (values: readonly Sql[]): Sql => sql`[${list(values.map((value) => sql`(${value})::varchar`))}]`;

/** A list for each row, in order, of the original texts of some columns from one table. A value's type is the same on both sides. */
function listsQuery(table: Table, position: Sql, source: Table, pairs: readonly Pair[]): Sql {
  const both = pairs.map(([, { column, value }]) => textsOf([value.sql, valueJson(source, column)]));
  const [theirs, pair, theirColumn] = unnested(source, sql`[${list(both)}]`);
  const [rows, [own, json]] = evaluate(theirs, [sql`${pair}[1]`, sql`${pair}[2]`]) as [Table, [Name, Name]];
  const [found, [foundColumn, key], text] = textsByKey(rows.plan, [theirColumn, own], json);
  const [cells, cell, column] = unnested(table, textsOf(pairs.map(([result]) => result.sql)));
  const isSame = sql`${column} = ${foundColumn as Name} and ${cell} is not distinct from ${key as Name}`;
  const outputs = plans.outputsOf([sql`list(${text} order by ${column})`, position]);
  const [all, row] = plans.namesOfOutputs(outputs) as [Name, Name];
  return select(plans.group(plans.join(cells.plan, found, "left", isSame), [position], outputs), [all], [{ sql: row }]);
}

async function byLists(given: Table, pairs: readonly Pair[]): Promise<OriginalTexts> {
  const [table, position] = numbered(given);
  const texts = new Map<Pair, Sql>();
  let { plan } = given;
  for (const source of new Set(pairs.map(([, origin]) => origin.table))) {
    const own = pairs.filter(([, origin]) => origin.table === source);
    for (let start = 0; start < own.length; start += COLUMNS_A_QUERY) {
      const some = own.slice(start, start + COLUMNS_A_QUERY);
      const all = new Name();
      const [lists] = await stored(table.db, listsQuery(table, position, source, some), [all]);
      plan = plans.beside(plan, lists);
      some.forEach((pair, index) => texts.set(pair, sql`${all}[${index + 1}]`));
    }
  }
  return [plan, pairs.map((pair) => texts.get(pair) as Sql)];
}

async function suitsLists(table: Table, columns: number): Promise<boolean> {
  return columns > MOST_JOINS && (await countRows(table)) * columns <= MOST_CELLS;
}

/** `table` streams from stored rows, and `origins` has those of its columns that have original text. */
export async function withOriginalText(table: Table, origins: ReadonlyMap<Column, Origin>): Promise<Table> {
  const pairs = [...origins];
  const [plan, texts] = (await suitsLists(table, pairs.length)) ? await byLists(table, pairs) : byJoins(table, pairs);
  const spelled = new Map(
    pairs.map(([result, { column }], index) => {
      const either = sql`coalesce(${texts[index] as Sql}, ${valueJson(table, result)})`;
      return [
        result,
        { ...jsonColumn(result.name, either, mergeShapes(shapeOf(column), shapeOf(result))), formats: result.formats },
      ];
    }),
  );
  return { ...table, plan, columns: table.columns.map((column) => spelled.get(column) ?? column) };
}
