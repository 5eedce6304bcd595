// The fields and types of several files, agreed as if they were one.
import { decideTypes } from "../../formats/cells/decide.ts";
import { type Evidence, mergeEvidence, noEvidence } from "../../formats/cells/evidence.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { FormatContext, Source, Untyped } from "../../formats/source.ts";
import { type Column, jsonColumn, type Lineage } from "../../table/column.ts";
import { withLineages } from "../../table/reading/read.ts";
import { survey } from "../../table/reading/survey.ts";
import { raw } from "../../table/sql/fragment.ts";
import { findColumn, type Table } from "../../table/table.ts";
import type { CellType } from "../../values/cell-type.ts";
import type { DecimalMark } from "../../values/cells/numbers.ts";
import { readingOf } from "../../values/cells/reading.ts";
import { mergeTallies, type Tally } from "../../values/cells/tally.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../values/plain-shape.ts";
import { matchName } from "../../values/record.ts";
import type { InputInfo } from "../../values/report.ts";
import { emptyShape, mergeShapes } from "../../values/shape.ts";

const NO_TEXT = raw("null::varchar");

/** Plain JSON. It lives only as long as its job. */
export interface Survey {
  /** The first file's. */
  readonly format: string;
  readonly delimiter?: string;
  /** Whether the files have several delimiters, and so come from several programs. */
  readonly isMixed?: boolean;
  readonly info?: InputInfo;
  /** The decimal marks that the files show, the first file's first. */
  readonly marks?: readonly DecimalMark[];
  /** The columns of tables, in first-seen order. Those of Parquet have no evidence. */
  readonly columns: readonly (readonly [name: string, evidence: Evidence | null])[];
  /** Of the items of all other formats. */
  readonly shape: PlainShape;
  /** Of the fields that the row-by-row steps name, so that each file reads them as all the files together would. */
  readonly tallies?: readonly (readonly [name: string, tally: Tally])[];
}

export function untypedOf(source: Source): Untyped<Source> | undefined {
  return source.kind === "cells" ? source : source.kind === "documents" ? source.untyped : undefined;
}

/** `names` are those of a Parquet file. */
export function surveyOf(source: Source, names: readonly string[]): Survey {
  const untyped = untypedOf(source);
  const { format, delimiter } = source.info;
  return {
    format,
    delimiter: delimiter as string | undefined,
    columns: (untyped?.names ?? names).map((name, index) => [name, untyped?.evidence[index] ?? null]),
    shape: toPlainShape(source.kind === "documents" ? source.layout().shape : emptyShape()),
  };
}

/** The survey without some fields, which need no agreeing on. */
export function surveyWithout(survey: Survey, isLeftOut: (name: string) => boolean): Survey {
  const columns = survey.columns.filter(([name]) => !isLeftOut(name));
  return {
    ...survey,
    columns,
    shape: { ...survey.shape, fields: survey.shape.fields.filter(([name]) => !isLeftOut(name)) },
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

/** Fold the surveys in the files' order. */
export function mergeSurveys(a: Survey, b: Survey): Survey {
  const columns = new Map(a.columns);
  const matches = counterparts(
    b.columns.map(([name]) => name),
    [...columns.keys()],
  );
  b.columns.forEach(([own, evidence], index) => {
    const name = matches[index] ?? own;
    const earlier = columns.get(name);
    columns.set(name, earlier && evidence ? mergeEvidence(earlier, evidence) : (earlier ?? evidence));
  });
  const tallies = new Map(a.tallies);
  for (const [own, tally] of b.tallies ?? []) {
    const name = matchName(own, [...tallies.keys()]) ?? own;
    tallies.set(name, mergeTallies(tallies.get(name) ?? [], tally));
  }
  return {
    ...a,
    isMixed: a.isMixed || b.isMixed || a.delimiter !== b.delimiter,
    marks: [...new Set([...(a.marks ?? []), ...(b.marks ?? [])])],
    tallies: [...tallies],
    columns: [...columns],
    shape: toPlainShape(mergeShapes(fromPlainShape(a.shape), fromPlainShape(b.shape))),
  };
}

export function agreedTypes({ columns, delimiter }: Survey, options: InputOptions): Map<string, CellType> {
  const types = decideTypes(
    columns.map(([, evidence]) => evidence ?? noEvidence()),
    options,
    delimiter,
  );
  return new Map(columns.map(([name], index) => [name, types[index] as CellType]));
}

/** One file's source, under the types of them all. */
export function retypedSource(given: Source, agreed: Survey, options: InputOptions): Source {
  const types = agreedTypes(agreed, options);
  const untyped = untypedOf(given);
  if (untyped === undefined) return given;
  const names = counterparts(untyped.names, [...types.keys()]);
  return untyped.retyped(names.map((name, index) => types.get(name ?? "") ?? (untyped.types[index] as CellType)));
}

/** Files with another delimiter may have another decimal mark, so what they settle for this one may be wrong. */
export function warnOfBorrowedMarks(own: Source, retyped: Source, agreed: Survey, warn: FormatContext["warn"]): void {
  const before = untypedOf(own);
  if (!agreed.isMixed || before === undefined) return;
  for (const [index, type] of (untypedOf(retyped)?.types ?? []).entries()) {
    const was = before.types[index] as CellType;
    const isBorrowed =
      was.kind === "number" ? type.kind === "number" && was.decimal !== type.decimal : was.kind === "text";
    const doubt = before.evidence[index]?.twoWay;
    if (type.kind !== "number" || !isBorrowed || !doubt) continue;
    const read = `in ${JSON.stringify(before.names[index])}, ${JSON.stringify(doubt)} was read with the decimal mark "${type.decimal}"`;
    warn(
      "ambiguous-number",
      `${read}, as other files have, but not all have the same delimiter. If that is wrong, run them apart.`,
    );
  }
}

/** One file's source, under the types and the shape of them all. */
export function conformedSource(given: Source, agreed: Survey, options: InputOptions): Source {
  const source = retypedSource(given, agreed, options);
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
