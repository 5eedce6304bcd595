// `report.schema`. A reader has inferred that of a file which has only text. A typed file stores most types itself, and
// its strings are judged by a sample, as inspecting them all would cost every run a query.
import { statSync } from "node:fs";
import { isDeclared, matcherOf, overridesFor } from "../../columns/headers.ts";
import type { InputOptions } from "../../formats/options.ts";
import { type ParquetSource, untypedOf } from "../../formats/source.ts";
import { statsOfCells } from "../../schema/collector.ts";
import { inferSchema } from "../../schema/infer.ts";
import { asStoredNumber, type CellGroup } from "../../schema/stats.ts";
import { mergeSummaries, summarize, unknownColumn } from "../../schema/summary.ts";
import { type Column, type Family, familyOf, isNested, jsonColumn, shapeOf } from "../../table/column.ts";
import { limit } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { needsStats } from "../../table/types/gather.ts";
import { NOTHING } from "../../table/sql/fragment.ts";
import { textOf } from "../../values/item.ts";
import { fieldOf } from "../../values/record.ts";
import type { SchemaColumn } from "../../values/report.ts";
import { emptyShape } from "../../schema/shape.ts";
import type { Opened } from "../flow.ts";

const SAMPLE = { rows: 1000, bytes: 1 << 20 };

const STORED_TYPES: Partial<Record<Family, SchemaColumn["type"]>> = { text: "text", date: "date", boolean: "boolean" };

/** A typed file's columns, and a way to get the texts of some of them in its first rows. */
interface TypedFile {
  readonly columns: readonly Column[];
  sample(columns: readonly Column[]): Promise<(string | null | undefined)[][]>;
}

async function typedFileOf({ source, flow, rows }: Opened): Promise<TypedFile> {
  const layout = source.kind === "documents" ? source.layout() : undefined;
  const size = statSync(layout?.path ?? (source as ParquetSource).path).size;
  const count = Math.min(SAMPLE.rows, Math.floor((SAMPLE.bytes * rows) / Math.max(size, 1)));
  if (source.kind !== "documents" || layout === undefined) {
    const { db, plan, columns } = await flow.table();
    return { columns, sample: (wanted) => db.rows(select(limit(plan, count), wanted)) };
  }
  const { shape } = layout;
  const fields = shape.records === 0 && rows > 0 ? new Map([["value", shape]]) : shape.fields;
  const sample: TypedFile["sample"] = async (wanted) => {
    const texts: (string | undefined)[][] = [];
    for (const item of count > 0 ? source.items() : [])
      if (texts.push(wanted.map(({ name }) => textOf(fieldOf(item, name)))) >= count) break;
    return texts;
  };
  return {
    columns: (source.names ?? [...fields.keys()]).map((name) =>
      jsonColumn(name, NOTHING, fields.get(name) ?? emptyShape()),
    ),
    sample,
  };
}

function storedType(column: Column): SchemaColumn {
  const { name } = column;
  const family = familyOf(column);
  if (family === "empty") return unknownColumn(name);
  const type =
    family === "number" ? (shapeOf(column).scale === 0 ? "integer" : "number") : (STORED_TYPES[family] ?? "any");
  return { name, type, source: "proven" };
}

/** A sample is read as text, but its file stores each value as a number or as a string. */
function asStored(cell: CellGroup, column: Column): CellGroup {
  if (shapeOf(column).numbers > 0 && cell.isBareDecimal) return asStoredNumber(cell);
  return cell.kind === "cell" ? { ...cell, kind: "string" } : cell;
}

async function ofTypedFile(member: Opened, options: InputOptions, isPartition: boolean): Promise<SchemaColumn[]> {
  const { columns, sample } = await typedFileOf(member);
  const untyped = untypedOf(member.source);
  const known = new Map(
    untyped?.schema.map((column, index) => [column.name, summarize(column, untyped.overrides[index] ?? {})]),
  );
  const isOpen = (column: Column): boolean =>
    !isNested(column) && (needsStats(column) || isDeclared(column.name, options));
  const sampled = columns.filter((column) => isOpen(column) && !known.has(column.name));
  const rows = sampled.length > 0 ? await sample(sampled) : [];
  const overrides = sampled.map(({ name }) => overridesFor(name, options));
  const stats = sampled.map((column, index) => {
    const texts = rows.map((row) => row[index] ?? "");
    const cells = statsOfCells(texts, overrides[index]?.dateFormat);
    return [column.name, cells.map((cell) => asStored(cell, column))] as const;
  });
  const isWhole = rows.length === member.rows && !isPartition;
  inferSchema({ format: "typed", columns: stats }, overrides).forEach((column, index) => {
    const summary = summarize(column, overrides[index] ?? {});
    known.set(column.name, isWhole || summary.source === "declared" ? summary : { ...summary, source: "guessed" });
  });
  return columns.map((column) => (isNested(column) ? undefined : known.get(column.name)) ?? storedType(column));
}

/** A declared column has its declared name. */
export async function reportedSchema(
  members: readonly Opened[],
  options: InputOptions,
  isPartition: boolean,
): Promise<SchemaColumn[]> {
  const matcher = options.declared && matcherOf(options.declared);
  let all: SchemaColumn[] = [];
  for (const member of members) {
    const { source } = member;
    const own =
      source.kind === "cells"
        ? source.schema.map((column, index) => summarize(column, source.overrides[index] ?? {}))
        : await ofTypedFile(member, options, isPartition);
    const renamed = own.map((column) => ({ ...column, name: matcher?.columnOf(column.name)?.name ?? column.name }));
    all = mergeSummaries(all, renamed);
  }
  return all;
}
