// Amounts in two currencies are never added or compared.
import { currencyOf, currencyPattern } from "../../schema/currencies.ts";
import { SluiceError } from "../../values/errors.ts";
import { text, type Text } from "../../values/problems/text.ts";
import { currenciesBehind } from "../column.ts";
import { type RowContext, rowAt } from "../row-context.ts";
import { list, literal, NULL_SQL, sql, type Sql } from "../sql/fragment.ts";
import { isSmall } from "../sql/share.ts";
import type { Typed } from "./typed.ts";
import { asWritten } from "./as-written.ts";

/** The currencies of these columns' amounts, or of those that they were computed from. */
export function currenciesOf(columns: readonly Typed[]): string[] {
  const written = columns.flatMap(({ inferred }) => inferred.numbers.currencies);
  return [...new Set([...currenciesBehind(columns), ...written])];
}

/** SQL for each value's currency, or null. */
export function currencySql(context: RowContext, column: Typed): Sql {
  if (column.inferred.numbers.currencies.length === 0) return literal(currenciesOf([column]).join());
  const unit = sql`nullif(regexp_extract(${asWritten(context, column)}, ${literal(currencyPattern(column.inferred.numbers.currencies))}), '')`;
  return context.db.callback("currency", currencyOf, unit);
}

function clashOf(columns: readonly Typed[], currencies: readonly (string | null)[]): string {
  const names = [...new Set(columns.map(({ name }) => JSON.stringify(name)))].join(" and ");
  const advice =
    "Keep one currency with a filter before any arithmetic, or take the bare numbers with a cast step and convert them.";
  return `amounts in two currencies (${currencies.join(" and ")}) cannot be added or compared: ${names}. ${advice}`;
}

/** Throws if these columns hold more than one currency between them. */
export function refuseCurrencies(columns: readonly Typed[]): void {
  const currencies = currenciesOf(columns);
  if (currencies.length < 2) return;
  const field = columns.find((column) => currenciesOf([column]).length > 0)?.name;
  throw new SluiceError("two-currencies", clashOf(columns, currencies.slice(0, 2)), { field });
}

/**
 * For the amounts of some columns, a function that guards a result. `range` gives SQL for the least and the greatest of
 * the currencies that meet in it. Where those are not known for each value, two currencies are refused at once.
 */
export function currencyGuard(
  context: RowContext,
  given: readonly Typed[],
  range = (currencies: readonly Sql[]): [Sql, Sql] => [
    sql`least(${list(currencies)})`,
    sql`greatest(${list(currencies)})`,
  ],
): (result: Sql) => Sql {
  const columns = given.filter((column) => currenciesOf([column]).length > 0);
  const currencies = currenciesOf(columns);
  if (currencies.length < 2) return (result) => result;
  const isKnownPerValue = (column: Typed): boolean =>
    column.inferred.numbers.currencies.length > 0
      ? isSmall(column.sql) && !column.currencies?.length
      : currenciesOf([column]).length === 1;
  if (!columns.every(isKnownPerValue)) refuseCurrencies(columns);
  const [least, greatest] = range(columns.map((column) => currencySql(context, column)));
  const message = ([row, ...two]: (string | null)[]): Text =>
    context.origin ? text`${rowAt(context, row)}: ${clashOf(columns, two)}` : clashOf(columns, two);
  const values = [context.origin ?? NULL_SQL, least, greatest];
  const failure = context.db.failure("two-currencies", values, message, { field: columns[0]?.name });
  return (result) =>
    sql`(case when ${least} <> ${greatest} then ${context.lenient ? NULL_SQL : failure} else ${result} end)`;
}
