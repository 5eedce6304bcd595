// Sort keys, shared by every step that orders rows.
import * as z from "zod";
import { naturalKey } from "../../algorithms/natural-key.ts";
import { numberOfWords } from "../../algorithms/number-words.ts";
import type { Column } from "../../table/column.ts";
import { columnAt } from "../../table/json/access.ts";
import { bareColumn } from "../../table/json/encode.ts";
import { numberOrder, sortingTerms, warnOfSortedCurrencies } from "../../table/order.ts";
import type { OrderTerm } from "../../table/plan/nodes.ts";
import { isNullSql, strictly, textView } from "../../table/types/nulls.ts";
import { typedFor, type Typed } from "../../table/types/typed.ts";
import { list, literal, raw, sql, Sql } from "../../table/sql/fragment.ts";
import { DOUBLE, typed, type Value } from "../../table/sql/types.ts";
import type { Table } from "../../table/table.ts";
import { field, text } from "../options.ts";
import { collationRank, locale } from "./collation.ts";
import { fix, type Fix } from "../../values/problems/problem.ts";

const fullKey = z
  .strictObject({
    field: field.optional().describe("The field; the whole item when left out."),
    desc: z.boolean().optional().describe("Largest first."),
    as: z.enum(["number", "text", "natural", "words", "locale"]).optional().describe("How to read the values."),
    locale: locale.optional().describe("For `as: locale`: a language, such as `de` or `sv`. Default: `en`."),
    order: z.array(text).optional().describe("Values from first to last; any others follow in their present order."),
  })
  .refine(({ as = "locale", locale }) => locale === undefined || as === "locale", '"locale" goes with "as: locale"');

export type SortKey = z.output<typeof fullKey>;

const sortKey = z.union([
  text.transform((name): SortKey => (/^-./.test(name) ? { field: name.slice(1), desc: true } : { field: name })),
  fullKey,
]);

/** `name`, `-name` or `{field, desc, as, locale, order}`; one may stand for a list. */
export const sortKeys = z.union([sortKey.transform((key) => [key]), z.array(sortKey).min(1)]);

export const WHOLE_ITEM: readonly SortKey[] = [{}];

function wordsValue(table: Table, column: Typed): Value {
  const toNumber = (words: string): string | null => numberOfWords(words)?.toString() ?? null;
  return typed(table.db.callback("words", toNumber, textView(table, column)), DOUBLE);
}

async function termsOf(table: Table, given: Column, key: SortKey, fixes?: Fix[]): Promise<Sql[]> {
  const { order } = key;
  const as = key.as ?? (key.locale === undefined ? undefined : "locale");
  if (as === undefined && order === undefined) return sortingTerms(table, given, fixes);
  const column = await typedFor(table, given, as === "number" ? "values" : "nulls");
  const written = textView(table, column).sql;
  if (order) {
    const position = sql`list_position([${list(order.map(literal))}]::varchar[], ${written})`;
    return [position, sql`nullif(${isNullSql(column)}, true)`];
  }
  if (as === "locale") return [await collationRank(table, written, key.locale)];
  if (as === "natural") return [table.db.callback("natural", naturalKey, written)];
  if (as === "words")
    return [strictly(table, column, (each) => wordsValue(table, each), "a number in English words").sql];
  if (as === "text") return [written];
  warnOfSortedCurrencies(table, column);
  return [strictly(table, column, (each) => numberOrder(table, each, "asked"), "a number").sql];
}

/**
 * The terms that order a table by these keys. A whole record sorts by each of its fields in turn. `option` is the
 * step's option that holds the keys, for a warning's fix.
 */
export async function sortTerms(table: Table, keys: readonly SortKey[], option?: string): Promise<OrderTerm[]> {
  // Other items come before records, as they do within a field.
  const wholeRow = [...new Set([bareColumn(table) ?? [], table.columns].flat())];
  const terms: OrderTerm[] = [];
  for (const [index, key] of keys.entries()) {
    const columns = key.field === undefined ? wholeRow : [columnAt(table, key.field)];
    const asText = fix("Sort it as text", `step.${option}`, keys.with(index, { ...key, as: "text" }));
    const fixes = option !== undefined && columns.length === 1 ? [asText] : undefined;
    for (const column of columns)
      for (const term of await termsOf(table, column, key, fixes)) terms.push({ sql: term, desc: key.desc });
  }
  return terms.length > 0 ? terms : [{ sql: raw("null::integer") }];
}
