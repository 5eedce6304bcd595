// The cells of declared numbers and dates, and how they fit their types. The scanner has found that for a CSV. For any
// other file, SQL gathers the same statistics.
import { ISO } from "../schema/dates.ts";
import { declaredFormats, type Overrides } from "../schema/declare.ts";
import type { DeclaredCells } from "../schema/declared-cells.ts";
import { inferSchema } from "../schema/infer.ts";
import { asStoredNumber, mergeStats } from "../schema/stats.ts";
import { type Column, familyOf, shapeOf } from "../table/column.ts";
import { gatherStats } from "../table/types/gather.ts";
import { asWritten } from "../table/types/as-written.ts";
import { sql, Sql } from "../table/sql/fragment.ts";
import { nullWhen } from "../table/sql/share.ts";
import { isExact } from "../table/sql/types.ts";
import type { Table } from "../table/table.ts";
import type { DeclaredColumn } from "./declaration.ts";
import { isStoredNumber } from "./read-number.ts";

/** A declared column as one file has it. */
export interface Found {
  readonly declared: DeclaredColumn;
  readonly stored: Column;
  readonly overrides: Overrides;
}

/** A column's cells as text. An empty text is no value, as a format of cells cannot tell the two apart. */
export function cellsOf(table: Table, { stored, overrides }: Found): Sql {
  if (stored.storage === "cell" && !(stored.cells.kind === "text" && stored.cells.keepEmpty)) return stored.sql;
  const text = nullWhen(asWritten(table, stored), "");
  const isNumber = overrides.type === "number" || overrides.type === "integer";
  if (!isNumber || overrides.decimal !== "," || shapeOf(stored).scale === 0) return text;
  // Numbers that the file stores as such are written as the other cells are, so that a result has one mark.
  return sql`(case when ${isStoredNumber(stored)} then replace(${text}, '.', ',') else ${text} end)`;
}

/** Whether the file's own format says that every value is what is declared. */
function isStoredAsDeclared({ stored, declared, overrides }: Found): boolean {
  if (declared.type === "date" || declared.missing || familyOf(stored) !== "number") return false;
  const isWhole = shapeOf(stored).scale === 0;
  if (!isWhole && (declared.type === "integer" || overrides.decimal === ",")) return false;
  return stored.storage === "json" ? !stored.shape.spelled : stored.storage === "native" && isExact(stored.type);
}

/** A date that the file stores as one is in ISO 8601, whatever format is declared. */
function overridesOfCells({ stored, overrides }: Found): Overrides {
  return stored.storage === "native" && stored.type.kind === "date" ? { ...overrides, dateFormat: ISO } : overrides;
}

/** The column's text cells and, as a second column, any values that the file stores as numbers. */
function columnsToInspect(table: Table, found: Found): Column[] {
  const formats = { known: declaredFormats(overridesOfCells(found)) };
  const column = (text: Sql): Column => ({
    storage: "cell",
    name: found.declared.name,
    sql: text,
    cells: { kind: "text", formulas: true },
    formats,
  });
  const text = cellsOf(table, found);
  const hasPoints =
    found.declared.type !== "date" && found.overrides.decimal !== "," && shapeOf(found.stored).numbers > 0;
  if (!hasPoints) return [column(text)];
  const isStored = isStoredNumber(found.stored);
  return [
    column(sql`(case when not ${isStored} then ${text} end)`),
    column(sql`(case when ${isStored} then ${text} end)`),
  ];
}

export async function inspectCells(
  table: Table,
  all: readonly Found[],
  delimiter: string | undefined,
): Promise<Map<DeclaredColumn, DeclaredCells | undefined>> {
  const wanted = all.filter(
    (found) => ["number", "integer", "date"].includes(found.declared.type) && !isStoredAsDeclared(found),
  );
  if (wanted.length === 0) return new Map();
  const inspected = wanted.map((found) => columnsToInspect(table, found));
  const gathered = await gatherStats({ ...table, columns: inspected.flat() } as Table, inspected.flat());
  const left = [...gathered];
  const columns = inspected.map((own) => {
    const [texts = [], stored = []] = left.splice(0, own.length);
    return ["", mergeStats(texts, stored.map(asStoredNumber))] as const;
  });
  const schema = inferSchema({ format: "typed", delimiter, columns }, wanted.map(overridesOfCells));
  return new Map(wanted.map(({ declared }, index) => [declared, schema[index]?.declared]));
}
