// A Parquet file as a table. Columns that were relabelled so that DuckDB would not misread them (formats/parquet) are
// turned back into the values that they hold.
import { prepareParquet, type Relabelled } from "../../formats/parquet/prepare.ts";
import type { Column } from "../../table/column.ts";
import { select } from "../../table/plan/print.ts";
import { printScalar } from "../../table/json/print.ts";
import { type Sql, sql } from "../../table/sql/fragment.ts";
import { exactType, MAX_DIGITS, TIMESTAMP_NS, TIMESTAMP_TZ, typed } from "../../table/sql/types.ts";
import { evaluateOne, type Table, withColumns } from "../../table/table.ts";
import { scanParquet } from "../database/scan.ts";
import type { Workspace } from "../workspace.ts";

/** A big-endian two's-complement integer, as a decimal with no zeros at its end. */
function decimalOf(hex: string, scale: number): string {
  const unscaled = BigInt.asIntN(4 * hex.length, BigInt(`0x0${hex}`));
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const whole = digits.slice(0, digits.length - scale);
  const fraction = digits.slice(whole.length).replace(/(?<!0)0+$/, "");
  return `${unscaled < 0n ? "-" : ""}${whole}${fraction && "."}${fraction}`;
}

async function measure(table: Table, aggregates: readonly Sql[]): Promise<number[]> {
  const [row = []] = await table.db.rows(select(table.plan, aggregates));
  return row.map(Number);
}

async function withDecimal(given: Table, { name, sql: bytes }: Column, declaredScale: number): Promise<Table> {
  const compute = (hex: string): string => decimalOf(hex, declaredScale);
  const [table, text] = evaluateOne(given, given.db.callback(`decimal_${declaredScale}`, compute, sql`hex(${bytes})`));
  const [digits = 0, scale = 0] = await measure(table, [
    sql`max(length(split_part(ltrim(${text}, '-'), '.', 1)))`,
    sql`max(length(split_part(${text}, '.', 2)))`,
  ]);
  if (digits + scale > MAX_DIGITS) {
    const cells = {
      kind: "number",
      decimal: ".",
      thousands: "",
      digits,
      scale,
      long: true,
      markers: false,
      padded: false,
    } as const;
    return withColumns(table, [{ storage: "cell", name, sql: text, cells }]);
  }
  const type = exactType(digits, digits + declaredScale <= MAX_DIGITS ? declaredScale : scale);
  return withColumns(table, [{ storage: "native", name, computed: false, ...typed(text, type) }]);
}

async function withInstants(table: Table, { name, sql: time }: Column): Promise<Table> {
  const [finer = 0] = await measure(table, [sql`count(*) filter (epoch_ns(${time}) % 1000 <> 0)`]);
  if (finer === 0) {
    const instants = typed(sql`${time}::timestamp`, TIMESTAMP_TZ);
    return withColumns(table, [{ storage: "native", name, computed: false, ...instants }]);
  }
  const text = sql`(${printScalar({ sql: time, type: TIMESTAMP_NS }, false)} || 'Z')`;
  return withColumns(table, [{ storage: "cell", name, sql: text, cells: { kind: "text", formulas: false } }]);
}

/** The column fails the run only if it is used or written. */
function withRefusal(table: Table, column: Column): Table {
  const what = `${JSON.stringify(column.name)} holds decimals of over ${MAX_DIGITS} digits inside a list or record`;
  const message = `${what}, which cannot be read. Drop that field, or export those decimals as text.`;
  const failure = table.db.failure("bad-parquet", [], () => message);
  return withColumns(table, [
    { ...column, sql: sql`(case when ${column} is not null then ${failure} else ${column} end)` },
  ]);
}

async function withTypesRestored(given: Table, relabelled: readonly Relabelled[]): Promise<Table> {
  let table = given;
  for (const each of relabelled) {
    const column = table.columns[each.column] as Column;
    if (each.kind === "decimal") table = await withDecimal(table, column, each.scale);
    else table = each.kind === "nanoseconds" ? await withInstants(table, column) : withRefusal(table, column);
  }
  return table;
}

export async function openParquet(work: Workspace, given: string): Promise<{ table: Table; rows: number }> {
  const { path, relabelled } = prepareParquet(given, work);
  const { table, rows } = await scanParquet(await work.session(), path);
  return { table: await withTypesRestored(table, relabelled), rows };
}
