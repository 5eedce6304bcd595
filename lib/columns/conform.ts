// Applies a declaration to one file's table: finds, names, types and orders its columns, and rejects the rows that
// fail.
import { markRuleOf, overridesOf, type ValueOptions } from "../schema/declare.ts";
import type { DeclaredCells } from "../schema/declared-cells.ts";
import { type Formats, isDoubtful } from "../schema/formats.ts";
import { warnOfFormat } from "../schema/problems.ts";
import type { Column } from "../table/column.ts";
import { maxAcrossPartitions } from "../table/partitions/partitions.ts";
import { compute, type Output } from "../table/plan/nodes.ts";
import { select } from "../table/plan/print.ts";
import { FALSE, literal, Name, raw, sql, type Sql, TRUE } from "../table/sql/fragment.ts";
import { namesOf, type Table, withColumns, withDistinctNames } from "../table/table.ts";
import { listNames, SluiceError } from "../values/errors.ts";
import { type Details, fix, type Fix, type Warn } from "../values/problems/problem.ts";
import { type CheckContext, failsAny, type FieldChecks, rejectFailing } from "./checks.ts";
import type { ColumnType, Declaration, DeclaredColumn } from "./declaration.ts";
import { HeaderMatcher, missingColumns } from "./headers.ts";
import { cellsOf, inspectCells } from "./inspect.ts";
import { readDates } from "./read-date.ts";
import { readNumbers } from "./read-number.ts";
import { readAny, readBooleans, readTexts } from "./read-text.ts";
import type { ReadColumn, Reader } from "./reader.ts";

const READERS: Record<ColumnType, Reader> = {
  text: readTexts,
  integer: readNumbers,
  number: readNumbers,
  date: readDates,
  boolean: readBooleans,
  any: readAny,
};

export interface FileFacts {
  /** Whether the file can name its columns even when it has no rows. JSON cannot. */
  readonly hasHeader: boolean;
  readonly delimiter: string | undefined;
  readonly options: ValueOptions;
  /** How the cells under a header fit their declared type, if the file's reader has found that. */
  fitOf(header: string): DeclaredCells | undefined;
}

/**
 * The expressions that the column readers evaluate, in layers: the first of every column in layer one, and so on. The
 * query is then only as deep as one column needs, however many columns there are.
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

/** The conditions that the readers ask about, tested together. */
class Questions {
  readonly #conditions: Sql[] = [];
  readonly #answers: (string | null)[] = [];

  readonly isEver = (condition: Sql): (() => boolean) => {
    const index = this.#conditions.push(condition) - 1;
    return () => this.#answers[index] === "true";
  };

  async answer({ db, plan }: Table): Promise<void> {
    for (let from = 0; from < this.#conditions.length; from += AGGREGATES_A_QUERY) {
      const aggregates = this.#conditions
        .slice(from, from + AGGREGATES_A_QUERY)
        .map((condition) => sql`bool_or(${condition})`);
      this.#answers.push(...(await maxAcrossPartitions(db, "columns", select(plan, aggregates))));
    }
  }
}

function absentColumn({ name }: DeclaredColumn): Column {
  return { storage: "cell", name, sql: raw("null::varchar"), cells: { kind: "text", formulas: false } };
}

function otherColumnsOf(spare: readonly Column[], { others }: Declaration, { warn }: CheckContext): readonly Column[] {
  if (spare.length === 0 || others === "drop") return [];
  const names = listNames(spare.map(({ name }) => name));
  const advice = "Declare it, or set otherColumns to";
  const detailsWith = (...choices: ("keep" | "drop")[]): Details => ({
    field: spare[0]?.name,
    count: spare.length,
    fixes: choices.map((choice) =>
      fix(choice === "keep" ? "Keep other columns" : "Drop other columns", "otherColumns", choice),
    ),
  });
  if (others === "fail")
    throw new SluiceError(
      "other-columns",
      `the file has a column that is not declared: ${names}. ${advice} keep or drop.`,
      detailsWith("keep", "drop"),
    );
  warn(
    "other-columns",
    `a column that is not declared was kept: ${names}. ${advice} drop or fail.`,
    detailsWith("drop"),
  );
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

/** `--set` cannot reach into a schema file, or name a column that has a dot or an equals sign. */
const isSettable = ({ name, isFromSchemaFile }: DeclaredColumn): boolean => !isFromSchemaFile && !/[.=]/.test(name);

/** Each column is set whole, as `--set` cannot reach into one that is only a type. */
function mayBeAbsentFixes(missing: readonly DeclaredColumn[]): Fix[] | undefined {
  if (missing.some((column) => column.required || !isSettable(column))) return undefined;
  const entries = missing.map(({ name, ...options }) => [`columns.${name}`, { ...options, mayBeAbsent: true }]);
  return [{ label: "Let these columns be absent", set: Object.fromEntries(entries) as Fix["set"] }];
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
  if (missing.length > 0 && (file.hasHeader || !table.open))
    throw missingColumns(missing, spareNames, headers, mayBeAbsentFixes(missing));
  return [found, spare];
}

/** All of a declared column's cells are parsed here, so this warns of a guessed format. It then counts as proven, so that later steps do not warn again. The report's schema still has it as a guess. */
function settledFormats(column: DeclaredColumn, formats: Formats, warn: Warn): Formats {
  const { name, type, decimal, format } = column;
  const key = type === "date" ? "date" : "decimal";
  const isOwn = (decimal ?? format) !== undefined;
  const option = isOwn ? `columns.${name}.${type === "date" ? "format" : "decimal"}` : undefined;
  const withoutFixes: Warn = (code, message) => warn(code, message, { field: name });
  warnOfFormat(isOwn && !isSettable(column) ? withoutFixes : warn, name, formats, key, option);
  const own = formats[key];
  if (!isDoubtful(own)) return formats;
  return {
    ...formats,
    [key]: { value: own.value, example: own.example, source: own.source === "declared" ? "declared" : "proven" },
  };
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
  const all = declaration.columns.map((declared) => {
    const header = found.get(declared);
    const stored = header === undefined ? absentColumn(declared) : (byHeader.get(header) as Column);
    const fit = header === undefined ? undefined : file.fitOf(header);
    return { declared, header, stored, overrides: overridesOf(file.options, declared), fit };
  });
  const unscanned = all.filter(({ fit }) => fit === undefined);
  const inspected = await inspectCells(given, unscanned, file.delimiter);

  const layers = new Layers();
  const questions = new Questions();
  const { isEver } = questions;
  const reads: ReadColumn[] = [];
  const checks = recordCheck(given, found);
  for (const each of all) {
    const { declared, header, stored, overrides, fit = inspected.get(declared) } = each;
    const evaluate = layers.evaluator();
    const text = evaluate(cellsOf(given, each));
    const markRule = markRuleOf(overrides, file.delimiter === ";");
    const subject = { declared, stored, text, fit, markRule, table: given, evaluate, isEver, warn: context.warn };
    const read = await READERS[declared.type](subject);
    const known = fit && settledFormats(declared, fit.formats, context.warn);
    const formats = known ? { known: { ...known, isDouble: stored.formats?.known.isDouble } } : stored.formats;
    const numberFormat = declared.type === "text" ? undefined : stored.numberFormat;
    reads.push({ ...read, finish: (isKept) => ({ ...read.finish(isKept), formats, numberFormat }) });
    checks.push(checksOf(declared, header, read));
  }

  const rows = layers.over(given);
  const asked = checks.filter((each) => each.checks.length > 0);
  const verdicts = asked.map((each) => isEver(failsAny([each])));
  await questions.answer(rows);
  const failing = asked.filter((_, index) => verdicts[index]?.());
  const [table, isKept] = failing.length > 0 ? await rejectFailing(rows, failing, context) : [rows, TRUE];
  const columns = withDistinctNames(
    [...reads.map((read) => read.finish(isKept)), ...others],
    "Give the column another name.",
  );
  return withColumns({ ...table, columns: [], bare: FALSE, base: undefined, open: false }, columns);
}
