// The order of a language's dictionary. DuckDB sorts by each text's rank, which JavaScript's collator gives.
import * as z from "zod";
import { select } from "../../table/plan/print.ts";
import { type Sql, sql } from "../../table/sql/fragment.ts";
import { evaluateOne, type Table } from "../../table/table.ts";
import { predicate } from "../option-errors.ts";

function isKnown(tag: string): boolean {
  try {
    return Intl.Collator.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

export const locale = z.string().refine(isKnown, predicate("is no known language; give a tag such as de, sv or pt-BR"));

let rankings = 0;

/** SQL for each text's rank among those of a table. The different texts are held in memory. */
export async function collationRank(table: Table, text: Sql, language = "en"): Promise<Sql> {
  const [rows, value] = evaluateOne(table, text);
  const each = select(rows.plan, [sql`to_json(${value})::varchar as text`]);
  const lines = await table.db.lines(sql`select distinct text from (${each}) where text is not null`);
  const { compare } = new Intl.Collator(language);
  const texts = Array.from(lines, (line) => JSON.parse(line) as string).sort(compare);

  const ranks = new Map<string, number>();
  let rank = 0;
  texts.forEach((each, index) => {
    if (compare(texts[rank] as string, each) !== 0) rank = index;
    ranks.set(each, rank);
  });
  const rankOf = (each: string): string | null => ranks.get(each)?.toString() ?? null;
  return sql`${table.db.callback(`rank_${rankings++}`, rankOf, text)}::integer`;
}
