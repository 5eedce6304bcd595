// The fields and types of several files, agreed as if they were one.
import { decideTypes } from "../../formats/cells/decide.ts";
import { type Evidence, mergeEvidence, noEvidence } from "../../formats/cells/evidence.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { Source, Untyped } from "../../formats/source.ts";
import { type Column, jsonColumn, type Lineage } from "../../table/column.ts";
import { withLineages } from "../../table/reading/read.ts";
import { survey } from "../../table/reading/survey.ts";
import { raw } from "../../table/sql/fragment.ts";
import { findColumn, type Table } from "../../table/table.ts";
import type { CellType } from "../../values/cell-type.ts";
import { orderOf } from "../../values/cells/dates.ts";
import type { DecimalMark } from "../../values/cells/numbers.ts";
import { readingOf } from "../../values/cells/reading.ts";
import { mergeTallies, type Tally } from "../../values/cells/tally.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../values/plain-shape.ts";
import { matchName } from "../../values/record.ts";
import type { InputInfo } from "../../values/report.ts";
import { emptyShape, mergeShapes } from "../../values/shape.ts";

const NO_TEXT = raw("null::varchar");

type Columns = readonly (readonly [name: string, evidence: Evidence | null])[];

/** Files with another delimiter come from another program, and prove nothing about the spelling of these. */
interface Dialect {
  readonly format: string;
  readonly delimiter?: string;
  readonly columns: Columns;
}

/** What some file, taken by itself, surely has in a column. `day` and `month` are dates that start with those. */
export type Trait = "text" | "number" | "day" | "month";

/** Plain JSON. It lives only as long as its job. */
export interface Survey {
  /** The first file's. */
  readonly format: string;
  readonly delimiter?: string;
  readonly info?: InputInfo;
  /** The decimal marks that the files show, the first file's first. */
  readonly marks?: readonly DecimalMark[];
  /** The columns of tables, in first-seen order. Those of Parquet have no evidence. */
  readonly columns: Columns;
  /** Both are absent from a survey that an earlier release made. */
  readonly dialects?: readonly Dialect[];
  readonly traits?: readonly (readonly [name: string, traits: readonly Trait[]])[];
  /** Of the items of all other formats. */
  readonly shape: PlainShape;
  /** Of the fields that the row-by-row steps name, so that each file reads them as all the files together would. */
  readonly tallies?: readonly (readonly [name: string, tally: Tally])[];
}

export function untypedOf(source: Source): Untyped<Source> | undefined {
  return source.kind === "cells" ? source : source.kind === "documents" ? source.untyped : undefined;
}

function traitsOf(type: CellType): Trait[] {
  if (type.kind === "number") return ["number"];
  if (type.kind === "empty" || type.ambiguous !== undefined) return [];
  if (type.kind === "text") return ["text"];
  const order = orderOf(type.format);
  return order === "day" || order === "month" ? [order] : [];
}

/** `names` are those of a Parquet file. */
export function surveyOf(source: Source, options: InputOptions, names: readonly string[] = []): Survey {
  const untyped = untypedOf(source);
  const columns: Columns = (untyped?.names ?? names).map((name, index) => [name, untyped?.evidence[index] ?? null]);
  const dialect = { format: source.info.format, delimiter: source.info.delimiter as string | undefined, columns };
  return {
    ...dialect,
    dialects: [dialect],
    traits: Array.from(agreedTypes(dialect, options), ([name, type]) => [name, traitsOf(type)]),
    shape: toPlainShape(source.kind === "documents" ? source.layout().shape : emptyShape()),
  };
}

/** The survey without some fields, which need no agreeing on. */
export function surveyWithout(survey: Survey, isLeftOut: (name: string) => boolean): Survey {
  const kept = <Entry extends readonly [string, unknown]>(entries: readonly Entry[]): Entry[] =>
    entries.filter(([name]) => !isLeftOut(name));
  return {
    ...survey,
    columns: kept(survey.columns),
    dialects: survey.dialects?.map((dialect) => ({ ...dialect, columns: kept(dialect.columns) })),
    shape: { ...survey.shape, fields: kept(survey.shape.fields) },
  };
}

/** For each of `names`, the one of `known` that is the same field: its exact name, else one that differs only in case. */
export function counterparts(names: readonly string[], known: readonly string[]): (string | undefined)[] {
  const free = known.filter((name) => !names.includes(name));
  return names.map((name) => {
    const match = known.includes(name) ? name : matchName(name, free);
    if (match !== undefined && match !== name) free.splice(free.indexOf(match), 1);
    return match;
  });
}

function mergeFields<Value>(
  a: readonly (readonly [string, Value])[] = [],
  b: readonly (readonly [string, Value])[] = [],
  merge: (earlier: Value, later: Value) => Value,
): [string, Value][] {
  const fields = new Map(a);
  const matches = counterparts(
    b.map(([name]) => name),
    [...fields.keys()],
  );
  for (const [index, [own, value]] of b.entries()) {
    const name = matches[index] ?? own;
    fields.set(name, fields.has(name) ? merge(fields.get(name) as Value, value) : value);
  }
  return [...fields];
}

const mergeColumns = (a: Columns, b: Columns): Columns =>
  mergeFields(a, b, (earlier, later) => (earlier && later ? mergeEvidence(earlier, later) : (earlier ?? later)));

export const isSameDialect = (a: Dialect, b: Dialect): boolean => a.format === b.format && a.delimiter === b.delimiter;

function mergeDialects(a: readonly Dialect[], b: readonly Dialect[]): Dialect[] {
  const widened = a.map((own) => {
    const other = b.find((each) => isSameDialect(each, own));
    return other ? { ...own, columns: mergeColumns(own.columns, other.columns) } : own;
  });
  return [...widened, ...b.filter((other) => !a.some((each) => isSameDialect(each, other)))];
}

/** Fold the surveys in the files' order. */
export function mergeSurveys(a: Survey, b: Survey): Survey {
  return {
    ...a,
    marks: [...new Set([...(a.marks ?? []), ...(b.marks ?? [])])],
    tallies: mergeFields(a.tallies, b.tallies, mergeTallies),
    columns: mergeColumns(a.columns, b.columns),
    dialects: a.dialects && b.dialects && mergeDialects(a.dialects, b.dialects),
    traits: a.traits && b.traits && mergeFields(a.traits, b.traits, (own, other) => [...new Set([...own, ...other])]),
    shape: toPlainShape(mergeShapes(fromPlainShape(a.shape), fromPlainShape(b.shape))),
  };
}

export function agreedTypes({ columns, delimiter }: Dialect, options: InputOptions): Map<string, CellType> {
  const types = decideTypes(
    columns.map(([, evidence]) => evidence ?? noEvidence()),
    options,
    delimiter,
  );
  return new Map(columns.map(([name], index) => [name, types[index] as CellType]));
}

/** One file's source, under the shape of them all. */
export function conformedSource(source: Source, agreed: Survey): Source {
  if (source.kind !== "documents") return source;
  const layout = source.layout();
  // A file of keys and values was typed anew, so its own shape may be the wider.
  const shape = mergeShapes(fromPlainShape(agreed.shape), layout.shape);
  for (const [name] of agreed.columns) if (!shape.fields.has(name)) shape.fields.set(name, emptyShape());
  return { ...source, layout: () => ({ ...layout, shape }) };
}

/** One file's table of columns, with those of them all in the agreed order. */
export function conformedTable(table: Table, agreed: Survey, options: InputOptions): Table {
  const types = agreedTypes(agreed, options);
  const matches = counterparts(
    table.columns.map(({ name }) => name),
    [...types.keys()],
  );
  const own = new Map(matches.map((name, index) => [name, table.columns[index] as Column]));
  const columns = [...types].map(([name, cells]): Column => {
    const column = own.get(name);
    return column ? { ...column, name } : { storage: "cell", name, sql: NO_TEXT, cells };
  });
  const elsewhere = agreed.shape.fields.filter(([name]) => !findColumn({ ...table, columns }, name));
  const missing = elsewhere.map(([name]) => jsonColumn(name, NO_TEXT, emptyShape()));
  return { ...table, columns: [...columns, ...missing], open: columns.length + missing.length === 0 };
}

/** Of a file in ranges, only the last stage's survey is kept. */
function tallyOf(table: Table, column: Column): Promise<Tally> {
  const own = (): Promise<Tally> => survey(table, column);
  const { parts } = table.db;
  return parts ? parts.inPassing(() => parts.agree("tally", column.name, own)) : own();
}

/** The tallies of those fields of a table whose names stand in some text. */
export async function talliesOf(table: Table, text: string): Promise<Survey["tallies"]> {
  const lowered = text.toLowerCase();
  const tallies: [string, Tally][] = [];
  for (const column of table.columns) {
    const isNamed = lowered.includes(JSON.stringify(column.name.trim().toLowerCase()).slice(1, -1));
    const isWritten = column.storage !== "native" || column.type.kind === "text";
    if (isNamed && isWritten) tallies.push([column.name, await tallyOf(table, column)]);
  }
  return tallies;
}

/** One file's table, in which text is read as it is in all the files together. */
export function withAgreedReadings(table: Table, agreed: Survey): Table {
  const tallies = new Map(agreed.tallies);
  const lineageOf = (column: Column): Lineage | undefined => {
    const tally = tallies.get(matchName(column.name, [...tallies.keys()]) ?? "");
    const decimal = column.storage === "cell" && column.cells.kind === "text" ? column.cells.decimal : undefined;
    return tally
      ? { isBinding: true, reading: async () => readingOf(tally, table.db.spelling, { decimal }) }
      : column.lineage;
  };
  const columns = table.columns.map((column) => (column.storage === "cell" ? { ...column, words: undefined } : column));
  return withLineages({ ...table, columns }, lineageOf);
}
