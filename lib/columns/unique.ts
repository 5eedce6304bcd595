// The one rule that looks at other rows: of those with the same key, the first stays.
import { columnKeys } from "../table/equality.ts";
import { computed } from "../table/column.ts";
import { select } from "../table/plan/print.ts";
import { hold } from "../table/rows/store.ts";
import { allOf, list, literal, type Sql, sql } from "../table/sql/fragment.ts";
import { BOOLEAN } from "../table/sql/types.ts";
import { columnsNamed, evaluate, numbered, over, type Table } from "../table/table.ts";
import { type CheckContext, type FieldChecks, rejectFailing } from "./checks.ts";

/** A key with an empty cell repeats nothing. Rows with no origin are known by their position. */
export async function withoutRepeats(
  given: Table,
  keys: readonly (readonly string[])[],
  context: CheckContext,
): Promise<Table> {
  const repeating: { names: readonly string[]; values: Sql[]; isFilled: Sql }[] = [];
  for (const names of keys) {
    const values = await columnKeys(given, columnsNamed(given, names));
    const isFilled = allOf(values.map((value) => sql`${value} is not null`));
    // Equal hashes only say that the rows are worth a closer look.
    const spare = sql`count(*) filter (${isFilled}) - count(distinct hash(${list(values)})) filter (${isFilled})`;
    const [[count] = []] = await given.db.rows(select(given.plan, [spare]));
    if (count !== "0") repeating.push({ names, values, isFilled });
  }
  if (repeating.length === 0) return given;

  const [counted, position] = given.origin ? [given, given.origin.sql] : numbered(given);
  const withOrigin = { ...counted, origin: { ...given.origin, sql: position } };
  const tests = repeating.map(
    ({ values, isFilled }) => sql`(${isFilled} and row_number() ${over(values, withOrigin.order)} > 1)`,
  );
  const [rows, names] = evaluate(withOrigin, tests);
  // The rows are read twice, so the test results are kept as columns while they are stored.
  const held = await hold({
    ...rows,
    columns: [...rows.columns, ...names.map((name) => computed("", { sql: name, type: BOOLEAN }))],
  });
  const width = given.columns.length;
  const checks = repeating.map(({ names: fields }, index): FieldChecks => {
    const says = literal(`an earlier row has the same ${fields.length > 1 ? "values" : "value"}`);
    return { label: fields.join(", "), fields, checks: [{ when: held.columns[width + index]?.sql as Sql, says }] };
  });
  const [kept] = await rejectFailing({ ...held, columns: held.columns.slice(0, width) }, checks, context);
  return kept;
}
