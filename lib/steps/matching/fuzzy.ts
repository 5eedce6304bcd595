// What `dedupe` and `match` share: the texts that they compare, and the search for candidates in the database.
import type { TextRow } from "../../algorithms/matching/corpus.ts";
import type { Blocker } from "../../algorithms/matching/search/candidates.ts";
import type { Cutoff } from "../../algorithms/matching/threshold.ts";
import type { Column } from "../../table/column.ts";
import type { Database } from "../../table/database.ts";
import { cellKeys } from "../../table/equality.ts";
import { printScalar } from "../../table/json/print.ts";
import { select } from "../../table/plan/print.ts";
import { linesOf } from "../../table/rows/bridge.ts";
import { firstFilled, list, sql, type Sql } from "../../table/sql/fragment.ts";
import type { Table } from "../../table/table.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { ambiguousDateIn, datesAmong, isAmbiguous } from "../../table/types/dates.ts";
import { isEmptySql, isMissingSql } from "../../table/types/nulls.ts";
import { meaningOf, typedFor } from "../../table/types/typed.ts";
import { predicate } from "../option-errors.ts";
import { number } from "../options.ts";
import type { TableContext } from "../step.ts";

export const threshold = number
  .refine((value) => value > 0 && value <= 1, predicate("must be above 0 and at most 1"))
  .optional()
  .describe("The least score that counts, up to 1. Left out, it is chosen from the scores and reported.");

/** What follows from a noisy field. */
const NOISE_ADVICE = {
  leftOut:
    'so it was not compared. If a pair must agree in it, name it in "differ". Otherwise leave it out of the step.',
  inTheWay:
    "and next to no rows were found alike. If it does not tell things apart, as an id does not, leave it out of the step.",
};

type Chosen = Cutoff & Partial<Record<keyof typeof NOISE_ADVICE, readonly number[]>>;

/** Report the threshold, and warn of what makes it doubtful. */
export function reportChosen(context: TableContext, chosen: Chosen, compared: readonly Column[]): void {
  const { threshold, isClear } = chosen;
  for (const kind of ["leftOut", "inTheWay"] as const) {
    for (const { name } of compared.filter((_, index) => chosen[kind]?.includes(index)))
      context.db.warn(
        "noisy-field",
        `${JSON.stringify(name)} differs even in the surest pairs, ${NOISE_ADVICE[kind]}`,
        { field: name },
      );
  }
  context.reportThreshold(threshold);
  if (isClear) return;
  const what = `no score clearly parts the true pairs from the false, so ${threshold} may be too high or too low`;
  context.db.warn("unclear-threshold", `${what}. Look at the scores under a low threshold, and then set "threshold".`);
}

/** For a score, any marker is blank. For `differ`, one among words is a word, as `NA` may be Namibia. */
export type Use = "score" | "differ";

/** A value as it is compared: a number or date by its value, anything else as written, and a blank as null. */
async function comparedText(table: Table, given: Column, use: Use): Promise<Sql> {
  const column = await typedFor(table, given, "order");
  const isClearNumber = meaningOf(column) === "number" && !isAmbiguous(column);
  const asKey = isClearNumber ? cellKeys([[table, column]], "number", true) : [];
  const isClearDate = meaningOf(column) === "date" && ambiguousDateIn(column) === undefined;
  const asIso = isClearDate ? [printScalar(datesAmong(table, column), true)] : [];
  const forms = [...asKey, ...asIso, asWritten(table, column)];
  const isBlank = use === "differ" ? isEmptySql(table, column) : isMissingSql(column);
  return sql`(case when not ${isBlank} then ${firstFilled(forms)} end)`;
}

/** Some fields of each row of a held table. */
export async function textRows(
  table: Table,
  columns: readonly Column[],
  use: Use = "score",
): Promise<Iterable<TextRow>> {
  const texts: Sql[] = [];
  for (const column of columns) texts.push(await comparedText(table, column, use));
  const lines = await linesOf(table, sql`to_json([${list(texts)}]::varchar[])::varchar`);
  return {
    *[Symbol.iterator]() {
      for (const line of lines) yield JSON.parse(line) as TextRow;
    },
  };
}

/** DuckDB cannot spill the lists that it is still gathering, so it is given about so many keys at a time. */
const KEYS_A_PASS = 1_000_000;

/** Gathers the entries of each key in the database. */
export function blockerIn(db: Database): Blocker {
  return async (keysOfEntries) => {
    const { plan, item, position } = db.load(keysOfEntries);
    const keys = await db.store(
      select(plan, [sql`unnest(${item}::integer[]) as key`, sql`${position}::integer as entry`]),
    );
    const [[count] = []] = await db.rows(sql`select count(*) from ${keys}`);
    const passes = Math.ceil(Number(count) / KEYS_A_PASS);
    const files: Iterable<string>[] = [];
    for (let pass = 0; pass < passes; pass++) {
      const blocks = sql`select string_agg(entry, ' ') from ${keys} where (key & 2147483647) % ${passes} = ${pass}
        group by key having count(*) > 1`;
      files.push(await db.lines(blocks));
    }
    await db.rows(sql`drop table ${keys}`);
    return blocksIn(files);
  };
}

function* blocksIn(files: readonly Iterable<string>[]): Generator<number[]> {
  for (const lines of files) {
    for (const line of lines) yield line.split(" ").map(Number);
  }
}

export function* scoresOrNull(scores: Float64Array): Generator<number | null> {
  for (const score of scores) yield Number.isNaN(score) ? null : score;
}
