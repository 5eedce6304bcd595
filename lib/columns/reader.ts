// What the readers of the declared types share.
import type { CellType } from "../schema/cell-type.ts";
import type { MarkRule } from "../schema/declare.ts";
import type { DeclaredCells } from "../schema/declared-cells.ts";
import type { CellColumn, Column } from "../table/column.ts";
import { marked } from "../table/json/marks.ts";
import { isMarker } from "../table/types/cells.ts";
import { anyOf, literal, sql, type Sql, type SqlPart } from "../table/sql/fragment.ts";
import type { Table } from "../table/table.ts";
import type { Warn } from "../values/problems/problem.ts";
import type { Check } from "./checks.ts";
import type { DeclaredColumn } from "./declaration.ts";

/** One declared column of one file, with what is needed to convert it to its type. */
export interface Subject {
  readonly declared: DeclaredColumn;
  /** The column as the file stores it. */
  readonly stored: Column;
  /** Its cells as written; null where they are empty. */
  readonly text: Sql;
  /** For a number or date: how its cells fit that. Absent where the file's own format says that they all do. */
  readonly fit: DeclaredCells | undefined;
  readonly markRule: MarkRule;
  /** The table so far. */
  readonly table: Table;
  /** A name for an expression, which is evaluated once for each row. */
  evaluate(expression: Sql): Sql;
  /** Ask whether some row of the file meets a condition. The answer can be had in `finish`. */
  isEver(condition: Sql): () => boolean;
  readonly warn: Warn;
}

export interface ReadColumn {
  /** A condition: the cell has no value. */
  readonly isMissing: Sql;
  /** The checks on the cells that have a value. */
  readonly checks: readonly Check[];
  /** Builds the column. The file's contents decide how it is stored, but never what its values mean. */
  finish(isKept: Sql): Column;
}

export type Reader = (subject: Subject) => ReadColumn | Promise<ReadColumn>;

/** A chain of `=` tests, because DuckDB turns a long `in` into a join. */
export function isAmong(value: SqlPart, options: readonly string[]): Sql {
  return anyOf(options.map((option) => sql`${value} = ${literal(option)}`));
}

/** A condition: the cell is blank or one of the column's own markers. */
export function isOwnMarker({ text, declared }: Subject): Sql {
  const markers = (declared.missing ?? []).map((marker) => marker.trim());
  return sql`coalesce(${isAmong(sql`trim(${text})`, ["", ...markers])}, true)`;
}

/** Like `isOwnMarker`, and markers such as N/A count too, as they do among any numbers or dates. */
export function isAnyMarker(subject: Subject): Sql {
  const isUsual = sql`coalesce(${isMarker(subject.text)}, true)`;
  return subject.declared.missing ? anyOf([isUsual, isOwnMarker(subject)]) : isUsual;
}

/** Whether some cell is missing only by the column's own markers, which a column of cells cannot show. */
export function ownMarkersIn(subject: Subject): () => boolean {
  if (subject.declared.missing === undefined) return () => false;
  return subject.isEver(sql`${isOwnMarker(subject)} and not ${isMarker(subject.text)}`);
}

/** Wire JSON for a missing value that keeps its text as written. */
export function nullWithText(text: Sql): Sql {
  return sql`coalesce(${marked("null", literal(""), text)}, 'null')`;
}

const SHOWN_CHARACTERS = 60;

/** A check whose reason starts with the cell. */
export function cellCheck({ text, declared }: Subject, when: Sql, fault: string): Check {
  const cut = sql`(case when length(${text}) > ${SHOWN_CHARACTERS} then left(${text}, ${SHOWN_CHARACTERS}) || ${literal("…")} else ${text} end)`;
  // Spaces around a text may be all that is wrong with it.
  const shown = declared.type === "text" ? sql`to_json(${cut})::varchar` : cut;
  return { when, says: sql`concat(${shown}, ${literal(` ${fault}`)})` };
}

export function choicesOf(options: readonly string[]): string {
  const shown = options.slice(0, 10).join(", ");
  return options.length > 10 ? `${shown} or ${options.length - 10} others` : shown;
}

/** The checks of `min`, `max` and `oneOf`. `compare` gives SQL that is negative, zero or positive. */
export function boundChecks(subject: Subject, compare: (bound: string) => Sql): Check[] {
  const { min, max, oneOf } = subject.declared;
  const checks: Check[] = [];
  if (min !== undefined) checks.push(cellCheck(subject, sql`${compare(min)} < 0`, `is below the min of ${min}`));
  if (max !== undefined) checks.push(cellCheck(subject, sql`${compare(max)} > 0`, `is above the max of ${max}`));
  if (oneOf !== undefined) {
    const isAllowed = anyOf(oneOf.map((option) => sql`${compare(option)} = 0`));
    checks.push(cellCheck(subject, sql`not ${isAllowed}`, `is not one of ${choicesOf(oneOf)}`));
  }
  return checks;
}

/** A column of cells. It is still the file's own where `text` is, so its bytes can be copied to the result. */
export function cellColumn({ declared, stored }: Subject, text: Sql, cells: CellType): CellColumn {
  const freeOf = stored.storage === "cell" ? stored.freeOf : undefined;
  return { storage: "cell", name: declared.name, sql: text, cells, freeOf };
}

/** The cells, with null for those that fail. DuckDB may look at a row before the filter that removes it. */
export function fittingCells({ text, fit }: Subject, isMismatch: Sql, isKept: Sql): Sql {
  if (!fit?.hasMismatches) return text;
  const cheaper = isKept.inlinedSize < isMismatch.inlinedSize ? isKept : sql`not ${isMismatch}`;
  return sql`(case when ${cheaper} then ${text} end)`;
}
