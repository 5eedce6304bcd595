// The contexts that the engine passes to item steps and table steps.
import type { RecipeStep } from "../recipe/recipe.ts";
import type { CollectionRef } from "../steps/options.ts";
import type { ItemContext, StepContext, TableContext } from "../steps/step.ts";
import { type Column, computed } from "../table/column.ts";
import type { Database } from "../table/database.ts";
import { itemJson } from "../table/json/encode.ts";
import { select } from "../table/plan/print.ts";
import { linesOf } from "../table/rows/bridge.ts";
import { hold } from "../table/rows/store.ts";
import { firstFilled, list, NULL_SQL, Sql, sql } from "../table/sql/fragment.ts";
import { TEXT } from "../table/sql/types.ts";
import { evaluateOne, numbered, type Table, where } from "../table/table.ts";
import { SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { parseJson } from "../values/json-parse.ts";
import { limits, overLimit } from "../values/limits.ts";
import type { WarningCode } from "../values/problems/codes.ts";
import { MORE_MEMORY } from "./budget.ts";
import { type Flow, whereIs } from "./flow.ts";
import type { Workspace } from "./workspace.ts";

export interface StepRun {
  readonly work: Workspace;
  readonly step: RecipeStep;
  /** How many items the next step will take. */
  readonly demand: number;
  readonly collections: ReadonlyMap<CollectionRef, { flow: Flow; items: Iterable<Item> }>;
}

/** A count in full, or as `1.23e+30` when it is long. */
function countText(count: number | bigint): string {
  if (count < 1e21) return count.toLocaleString("en-US");
  if (count === Infinity) return "more than 1e+308";
  const digits = typeof count === "bigint" ? count.toString() : undefined;
  return digits
    ? `about ${digits[0]}.${digits.slice(1, 3)}e+${digits.length - 1}`
    : `about ${Number(count).toPrecision(3)}`;
}

function stepContext({ work, step, demand, collections }: StepRun): StepContext {
  return {
    // A user's own step has codes of its own.
    warn: (code, text, details) => work.warn(code as WarningCode, text, { ...details, step: step.label }),
    random: work.random,
    tick: work.tick,
    willMake: (count, wayOut) => {
      if (count <= limits.outputRows || demand <= limits.outputRows) return;
      throw overLimit(`this would make ${countText(count)} items`, limits.outputRows, wayOut);
    },
    willHold: (bytes, wayOut) => {
      if (bytes <= work.budget.heapBytes) return;
      const needed = countText(typeof bytes === "bigint" ? bytes >> 20n : Math.ceil(bytes / 2 ** 20));
      const message = `this would hold ${needed} MB, too much for a budget of ${work.budget.memoryMb} MB. ${wayOut} ${MORE_MEMORY}`;
      throw new SluiceError("over-limit", message);
    },
    items: (collection) => collections.get(collection)?.items ?? [],
  };
}

/** Rows that a step made anew are known by their position. */
async function withOrigin(table: Table): Promise<Table> {
  if (table.origin) return table;
  const [rows, position] = numbered(table);
  const { db } = table;
  if (db.partitions === undefined) return { ...rows, origin: { sql: position } };
  const [[count] = []] = await db.rows(select(table.plan, [sql`count(*)`]));
  return { ...rows, origin: { sql: sql`(${position} + ${db.partitions.rowsBefore(Number(count))})` } };
}

export function itemContext(run: StepRun, input: Flow): ItemContext {
  const step = run.step.step.name;
  return {
    ...stepContext(run),
    reject: (item, position, reason) => {
      const row = input.inputRow?.(position);
      const before = input.lineOf ? 0 : (run.work.setting.partition?.itemsBefore(run.step.label) ?? 0);
      run.work.reject({ ...whereIs((row ?? position) + before, input.lineOf), row, step, reason, item });
    },
  };
}

export function tableContext(run: StepRun, db: Database): TableContext {
  const step = run.step.step.name;
  const rejectWhere: TableContext["rejectWhere"] = async (given, why, carried = []) => {
    const faults = why instanceof Sql ? [{ reason: why, fields: undefined }] : why;
    // Each reason is prefixed with its index in `faults`, by which its fields are found later.
    const reasonSql = firstFilled(faults.map(({ reason }, index) => sql`('${index} ' || (${reason}))`));
    const [rows, evaluated] = evaluateOne(await withOrigin(given), reasonSql);
    // The rows are read twice, so the reason travels as a column in case they are stored first.
    const held = await hold({
      ...rows,
      columns: [...rows.columns, ...carried, computed("", { sql: evaluated, type: TEXT })],
    });
    const reason = held.columns.at(-1) as Column;
    const table = { ...held, columns: held.columns.slice(0, -1) };
    const own = { ...table, columns: table.columns.slice(0, rows.columns.length) };
    const { origin } = table;
    const fields = [origin ?? NULL_SQL, sql`to_json(${reason})::varchar`, itemJson(own, "output")];
    const rejects = await linesOf(
      where(table, sql`${reason} is not null`),
      sql`'[' || concat_ws(',', ${list(fields)}) || ']'`,
    );
    let count = 0;
    run.work.setting.partition?.nextTurn();
    for (const line of rejects) {
      const [position, marked, item] = parseJson(line) as [number, string, Item];
      const fault = { reason: marked.slice(marked.indexOf(" ") + 1), fields: faults[parseInt(marked)]?.fields };
      run.work.tick();
      const row = origin?.isInput ? position : undefined;
      run.work.reject({ ...whereIs(position, origin?.lineOf), row, step, ...fault, item });
      count++;
    }
    // Every partition must continue with the same plan, whether or not it had rejects.
    return count === 0 && !db.partitions ? table : where(table, sql`${reason} is null`);
  };
  const table = async (collection: CollectionRef): Promise<Table> =>
    (run.collections.get(collection)?.flow as Flow).table();
  const reportThreshold = (threshold: number): void => {
    run.work.thresholds.push({ step: run.step.label, threshold });
  };
  return { ...stepContext(run), db, table, reportThreshold, rejectWhere };
}
