// One file's table under a declaration: its columns found, named, typed and in order, less the rows that do not fit.
import type { Column } from "../table/column.ts";
import { greatestOf, toldRows } from "../table/parts/parts.ts";
import { select } from "../table/plan/print.ts";
import { compute, type Output } from "../table/plan/nodes.ts";
import { spellingOf } from "../table/reading/spelling.ts";
import { FALSE, literal, Name, raw, type Sql, sql, TRUE } from "../table/sql/fragment.ts";
import { namesOf, type Table, withColumns, withDistinctNames } from "../table/table.ts";
import type { CellType } from "../values/cell-type.ts";
import { listNames, SluiceError } from "../values/errors.ts";
import { type CheckContext, failsAny, type FieldChecks, setAside } from "./checks.ts";
import type { ColumnType, Declaration, DeclaredColumn } from "./declaration.ts";
import { HeaderMatcher, missingColumns } from "./headers.ts";
import { readDates } from "./read-date.ts";
import { readNumbers } from "./read-number.ts";
import { readAny, readTexts, readTruths } from "./read-text.ts";
import type { MeasureMerge, ReadColumn, Reader, Subject } from "./reader.ts";

const READERS: Record<ColumnType, Reader> = {
  text: readTexts,
  integer: readNumbers,
  number: readNumbers,
  date: readDates,
  boolean: readTruths,
  any: readAny,
};

export interface FileFacts {
  /** Whether it could show its columns with no rows, as JSON cannot. */
  readonly hasHeader: boolean;
  readonly hasSemicolons: boolean;
  /** What the file's reader has found every cell of a column to be, if that is what the declaration asks for. */
  provenType(header: string, column: DeclaredColumn): CellType | undefined;
}

/**
 * The expressions that the readers name, in layers: each reader's first in the first, and so on. The query is then as
 * deep as one column needs, however many there are.
 */
class Layers {
  readonly #layers: Output[][] = [];

  /** For one column, whose later expressions may use its earlier ones. */
  evaluator(): (expression: Sql) => Sql {
    let depth = 0;
    return (expression) => {
      if (expression instanceof Name || expression === FALSE) return expression;
      const name = new Name(expression);
      (this.#layers[depth++] ??= []).push([name, expression]);
      return name;
    };
  }

  over(table: Table): Table {
    return { ...table, plan: this.#layers.reduce(compute, table.plan) };
  }
}

/** DuckDB plans a query of thousands of aggregates far more slowly than several of hundreds. */
const AGGREGATES_A_QUERY = 200;

/** The aggregates that the readers ask for, computed together. */
class Measures {
  readonly #asked: { aggregate: Sql; merge: MeasureMerge | undefined }[] = [];
  readonly #answers: (string | null)[] = [];

  readonly ask: Subject["measure"] = (aggregate, merge) => {
    const index = this.#asked.push({ aggregate, merge }) - 1;
    return () => this.#answers[index] ?? null;
  };

  /** Answer all that have been asked for since the last time. In parts, only the last stage learns what only warns. */
  async take({ db, plan }: Table, { onlyWarns } = { onlyWarns: false }): Promise<void> {
    while (this.#answers.length < this.#asked.length) {
      const from = this.#answers.length;
      const asked = this.#asked.slice(from, from + AGGREGATES_A_QUERY);
      const query = select(
        plan,
        asked.map(({ aggregate }) => aggregate),
      );
      const rows = onlyWarns ? await toldRows(db, "columns", query) : [await greatestOf(db, "columns", query)];
      for (const [index, { merge = (first: string) => first }] of asked.entries()) {
        const values = (rows ?? []).flatMap((row) => row[index] ?? []);
        this.#answers.push(values.length === 0 ? null : values.reduce((a, b) => merge(a, b)));
      }
    }
  }
}

function absentColumn({ name }: DeclaredColumn): Column {
  return { storage: "cell", name, sql: raw("null::varchar"), cells: { kind: "text", formulas: false } };
}

/** An empty text is no value, as a format of cells cannot tell the two apart. */
function cellsOf(table: Table, stored: Column): Sql {
  const isNullIfEmpty = stored.storage === "cell" && !(stored.cells.kind === "text" && stored.cells.keepEmpty);
  return isNullIfEmpty ? stored.sql : sql`nullif(${spellingOf(table, stored)}, '')`;
}

function otherColumnsOf(spare: readonly Column[], { others }: Declaration, { warn }: CheckContext): readonly Column[] {
  if (spare.length === 0 || others === "drop") return [];
  const names = listNames(spare.map(({ name }) => name));
  const advice = "Declare it, or set otherColumns to";
  if (others === "fail")
    throw new SluiceError(
      "other-columns",
      `the file has a column that is not declared: ${names}. ${advice} keep or drop.`,
    );
  warn("other-columns", `a column that is not declared was kept: ${names}. ${advice} drop or fail.`);
  return spare;
}

/** An item that is not a record has only the field `value`, and must not pass as a row of nulls. */
function recordCheck(table: Table, found: ReadonlyMap<DeclaredColumn, string>): FieldChecks[] {
  if (table.bare === FALSE || [...found.values()].includes("value")) return [];
  return [{ label: "", fields: [], checks: [{ when: table.bare, says: literal("it is not a record") }] }];
}

function checksOf({ name, required }: DeclaredColumn, header: string | undefined, read: ReadColumn): FieldChecks {
  const isFilled = required ? [{ when: read.isMissing, says: literal("it is required, and has no value") }] : [];
  return { label: name, fields: header === undefined ? [] : [header], checks: [...isFilled, ...read.checks] };
}

/** The header of each declared column that the file has, and the file's other columns. Throws when one is missing. */
function findColumns(table: Table, { columns }: Declaration, file: FileFacts): [Map<DeclaredColumn, string>, Column[]] {
  const headers = namesOf(table);
  const found = new HeaderMatcher(columns).match(headers);
  const taken = new Set(found.values());
  const isOnlyBareItems = ({ name }: Column): boolean =>
    name === "value" && table.bare !== FALSE && !table.base?.item.shape.fields.has(name);
  const spare = table.columns.filter((column) => !taken.has(column.name) && !isOnlyBareItems(column));
  const missing = columns.filter((column) => !found.has(column) && !column.mayBeAbsent);
  const spareNames = spare.map(({ name }) => name);
  if (missing.length > 0 && (file.hasHeader || !table.open)) throw missingColumns(missing, spareNames, headers);
  return [found, spare];
}

/** The table must have an origin. Nothing is run when the file's reader has proven the types and there is no rule. */
export async function conform(
  given: Table,
  declaration: Declaration,
  file: FileFacts,
  context: CheckContext,
): Promise<Table> {
  const [found, spare] = findColumns(given, declaration, file);
  const others = otherColumnsOf(spare, declaration, context);
  const byHeader = new Map(given.columns.map((column) => [column.name, column]));
  const layers = new Layers();
  const measures = new Measures();

  const reads: ReadColumn[] = [];
  const checks = recordCheck(given, found);
  for (const declared of declaration.columns) {
    const header = found.get(declared);
    const stored = header === undefined ? absentColumn(declared) : (byHeader.get(header) as Column);
    const evaluate = layers.evaluator();
    const read = await READERS[declared.type]({
      declared,
      stored,
      text: evaluate(cellsOf(given, stored)),
      proven: header === undefined ? undefined : file.provenType(header, declared),
      hasSemicolons: file.hasSemicolons,
      table: given,
      evaluate,
      measure: measures.ask,
      warn: context.warn,
    });
    const numberFormat = declared.type === "text" ? undefined : stored.numberFormat;
    reads.push({ ...read, finish: (isKept) => ({ ...read.finish(isKept), numberFormat }) });
    checks.push(checksOf(declared, header, read));
  }

  const rows = layers.over(given);
  const asked = checks.filter((each) => each.checks.length > 0);
  const verdicts = asked.map((each) => measures.ask(sql`bool_or(${failsAny([each])})`));
  await measures.take(rows);
  const warners = reads.flatMap((read) => read.lookCloser?.() ?? []);
  await measures.take(rows, { onlyWarns: true });
  for (const warn of warners) warn();
  const failing = asked.filter((_, index) => verdicts[index]?.() === "true");
  const [table, isKept] = failing.length > 0 ? await setAside(rows, failing, context) : [rows, TRUE];
  const columns = withDistinctNames(
    [...reads.map((read) => read.finish(isKept)), ...others],
    "Give the column another name.",
  );
  return withColumns({ ...table, columns: [], bare: FALSE, base: undefined, open: false }, columns);
}
