// A field of both sides of `reconcile` as whole numbers of one unit, so that no comparison rounds.
import { type ColumnInContext, withoutNoise } from "../../table/equality.ts";
import { orderOfOperands } from "../../table/order.ts";
import { currenciesOf, currencySql, refuseCurrencies } from "../../table/types/currencies.ts";
import { dateView } from "../../table/types/dates.ts";
import { numberView } from "../../table/types/numbers.ts";
import { typedFor } from "../../table/types/typed.ts";
import type { ColumnPair } from "../../table/rows/look-up.ts";
import { warnOfDays } from "../../table/rows/ranges.ts";
import { raw, sql, type Sql } from "../../table/sql/fragment.ts";
import { DATE, isExact, MAX_DIGITS } from "../../table/sql/types.ts";
import type { Table } from "../../table/table.ts";
import { partsOf } from "../../values/numeral.ts";

/** A thing for the input, and one for `with`. */
export type Both<Thing> = readonly [Thing, Thing];

export interface Scale {
  /** SQL for each side's value, as a whole number or null. */
  readonly values: Both<Sql>;
  readonly tolerance: bigint;
  /** Where there are several currencies: SQL for each side's, which must be equal. */
  readonly currencies?: Both<Sql>;
}

const MICROSECONDS_A_DAY = 86_400_000_000n;
/** Floating-point numbers are compared to so many places, which takes off their noise. */
const FLOAT_PLACES = 9;

function both<Given, Made>([own, theirs]: Both<Given>, make: (each: Given) => Made): Both<Made> {
  return [make(own), make(theirs)];
}

/** A numeral times a whole number, rounded to the nearest. */
function times(numeral: string, factor: bigint): bigint {
  const { digits, exponent } = partsOf(numeral);
  const product = BigInt(digits) * factor;
  const power = 10n ** BigInt(Math.abs(exponent));
  return exponent >= 0 ? product * power : (product + power / 2n) / power;
}

/** When one side has only days, the other's times count by their day too. */
function dateScale(sides: Both<ColumnInContext>, days: string): Scale {
  warnOfDays(sides);
  const dates = both(sides, ([context, column]) => dateView(context, column));
  const type = raw(dates.some((date) => date.type.name === DATE.name) ? "date" : "timestamp");
  const values = both(dates, (date) => sql`epoch_us(${date}::${type})::hugeint`);
  return { values, tolerance: times(days, MICROSECONDS_A_DAY) };
}

function currencyKeys(sides: Both<ColumnInContext>): Both<Sql> | undefined {
  const columns = sides.map(([, column]) => column);
  if (currenciesOf(columns).length < 2) return undefined;
  const [own, theirs] = both(sides, ([, column]) => column.inferred.numbers.currencies);
  if (!own.some((currency) => theirs.includes(currency))) refuseCurrencies(columns);
  return both(sides, ([context, column]) => sql`coalesce(${currencySql(context, column)}, '')`);
}

function numberScale(sides: Both<ColumnInContext>, difference: string): Scale {
  const numbers = both(sides, ([context, column]) => withoutNoise(column, numberView(context, column)));
  const places = Math.max(...numbers.map(({ type }) => (isExact(type) ? (type.scale ?? 0) : FLOAT_PLACES)));
  const values = both(
    numbers,
    (each) => sql`replace(${each}::decimal(${MAX_DIGITS}, ${places})::varchar, '.', '')::hugeint`,
  );
  // A gap is a whole number of units, so the tolerance is rounded down.
  const tolerance = times(difference, 10n ** BigInt(places + MAX_DIGITS)) / 10n ** BigInt(MAX_DIGITS);
  return { values, tolerance, currencies: currencyKeys(sides) };
}

/** `tolerance` is a numeral: days for dates, and a difference for numbers. A mismatch fails the run, which names it. */
export async function scaleOf(
  tables: Both<Table>,
  columns: ColumnPair,
  tolerance: string,
  mayBeDates: boolean,
): Promise<Scale> {
  const sides: Both<ColumnInContext> = [
    [tables[0], await typedFor(tables[0], columns[0], "values")],
    [tables[1], await typedFor(tables[1], columns[1], "values")],
  ];
  const isDates = mayBeDates && orderOfOperands(sides.map(([, column]) => column)) === "date";
  return isDates ? dateScale(sides, tolerance) : numberScale(sides, tolerance);
}
