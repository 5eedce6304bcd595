// Parquet is left to DuckDB, but for the types that it would misread: decimals of over 38 digits, and nanoseconds with
// a time zone. In a copy of the file their labels are changed, so that DuckDB hands over the stored values untouched.
import { appendFileSync, constants, copyFileSync, chmodSync, statSync, truncateSync } from "node:fs";
import { SluiceError } from "../../values/errors.ts";
import type { FormatContext } from "../context.ts";
import { readAt } from "../text/blocks.ts";
import { type ThriftField, ThriftReader, type ThriftStruct, TYPE } from "./thrift.ts";

/** Field ids from parquet.thrift. */
const FILE_SCHEMA = 2;
const ELEMENT = { type: 1, name: 4, children: 5, scale: 7, precision: 8, logicalType: 10 };
const LOGICAL = { timestamp: 8, geometry: 17, geography: 18 };
const TIMESTAMP = { isZoned: 1, unit: 2 };
const NANOSECONDS = 3;
const INT96 = 3;
const BYTE_ARRAY = 6;

const MOST_DECIMAL_DIGITS = 38;
/** The footer's length, and `PAR1`. */
const TAIL_BYTES = 8;

/** A column, by its position, that DuckDB reads as bytes or as a time with no zone; or that it cannot read. */
export type Relabelled = { readonly column: number } & (
  { readonly kind: "decimal"; readonly scale: number } | { readonly kind: "nanoseconds" | "nested-decimal" }
);

interface Leaf {
  readonly element: ThriftStruct;
  /** The column that it is, or is inside. */
  readonly column: number;
  readonly name: string;
  readonly isNested: boolean;
}

/** Put `bytes` in the place of the footer's bytes from `start` to `end`. */
interface Patch {
  readonly start: number;
  readonly end: number;
  readonly bytes: readonly number[];
}

const numberAt = (struct: ThriftStruct, id: number): number => Number(struct.get(id)?.value ?? 0);

function structAt(struct: ThriftStruct | undefined, id: number): ThriftStruct | undefined {
  const value = struct?.get(id)?.value;
  return value instanceof Map ? value : undefined;
}

/** The schema is a tree, listed depth first from its root. */
function leavesOf(footer: Buffer): Leaf[] {
  const schema = new ThriftReader(footer).struct(FILE_SCHEMA).get(FILE_SCHEMA)?.value;
  if (!Array.isArray(schema)) throw new RangeError("it has no schema");
  const leaves: Leaf[] = [];
  let column = -1;
  let name = "";
  let inside = 0;
  for (const element of schema.slice(1)) {
    const isNested = inside > 0;
    if (isNested) inside--;
    else {
      column++;
      name = String(element.get(ELEMENT.name)?.value);
    }
    const children = numberAt(element, ELEMENT.children);
    inside += children;
    if (children === 0) leaves.push({ element, column, name, isNested });
  }
  return leaves;
}

/** With nothing after its name, an element is plain bytes. */
function asBytes(element: ThriftStruct): Patch {
  const last = [...element.values()].at(-1) as ThriftField;
  return { start: (element.get(ELEMENT.name) as ThriftField).end, end: last.end, bytes: [] };
}

/** A flag's value is the type in its header. */
function asFalse({ start }: ThriftField, footer: Buffer): Patch {
  return { start, end: start + 1, bytes: [(footer.readUInt8(start) & 0xf0) | TYPE.false] };
}

function relabel(leaf: Leaf, footer: Buffer, { warn }: FormatContext): [Relabelled, Patch | undefined] | undefined {
  const { element, column, isNested } = leaf;
  const name = JSON.stringify(leaf.name);
  const logical = structAt(element, ELEMENT.logicalType);
  if (numberAt(element, ELEMENT.precision) > MOST_DECIMAL_DIGITS) {
    if (isNested) return [{ column, kind: "nested-decimal" }, undefined];
    return [{ column, kind: "decimal", scale: numberAt(element, ELEMENT.scale) }, asBytes(element)];
  }
  const timestamp = structAt(logical, LOGICAL.timestamp);
  const isZoned = timestamp?.get(TIMESTAMP.isZoned);
  const isZonedNanoseconds = isZoned?.value === true && structAt(timestamp, TIMESTAMP.unit)?.has(NANOSECONDS);
  if (isZonedNanoseconds && !isNested) return [{ column, kind: "nanoseconds" }, asFalse(isZoned, footer)];
  // Spark writes INT96 by default, and has no nanoseconds to put in it.
  const isOldTimestamp = numberAt(element, ELEMENT.type) === INT96 && !footer.includes("org.apache.spark");
  if (isZonedNanoseconds || isOldTimestamp)
    warn("precision-lost", `the times in ${name} are read to the microsecond, so any nanoseconds in them are dropped`, {
      field: leaf.name,
    });
  return undefined;
}

/** GeoParquet keeps a reference system as JSON under the key `geo`; newer files keep it in the column's type. */
function warnOfGeometry(leaves: readonly Leaf[], footer: Buffer, { warn }: FormatContext): void {
  const geo = /"primary_column"\s*:/.test(footer.toString("latin1")) ? footer.toString() : "";
  for (const { element, name } of leaves) {
    const logical = structAt(element, ELEMENT.logicalType);
    const typed = structAt(logical, LOGICAL.geometry) ?? structAt(logical, LOGICAL.geography);
    const isListed = geo.includes('"crs"') && geo.includes(`${JSON.stringify(name)}:`);
    const isShapes = isListed && numberAt(element, ELEMENT.type) === BYTE_ARRAY && (logical === undefined || typed);
    if (typed?.size || isShapes)
      warn(
        "geometry-reference",
        `${JSON.stringify(name)} holds shapes, and the result may not name their reference system`,
        { field: name },
      );
  }
}

function patchedCopy(path: string, footer: Buffer, patches: readonly Patch[], context: FormatContext): string {
  const pieces: Buffer[] = [];
  let at = 0;
  for (const { start, end, bytes } of patches) {
    pieces.push(footer.subarray(at, start), Buffer.from(bytes));
    at = end;
  }
  const patched = Buffer.concat([...pieces, footer.subarray(at)]);
  const tail = Buffer.from("....PAR1");
  tail.writeUInt32LE(patched.length);
  const copy = context.tempPath("parquet");
  copyFileSync(path, copy, constants.COPYFILE_FICLONE);
  chmodSync(copy, 0o600);
  truncateSync(copy, statSync(path).size - TAIL_BYTES - footer.length);
  appendFileSync(copy, Buffer.concat([patched, tail]));
  return copy;
}

function footerOf(path: string): Buffer {
  const { size } = statSync(path);
  const length = readAt(path, Math.max(0, size - TAIL_BYTES), 4).readUInt32LE();
  if (length > size - TAIL_BYTES) throw new RangeError("it is longer than the file");
  return readAt(path, size - TAIL_BYTES - length, length);
}

/** The file for DuckDB to read, which is most often the same one. */
export function prepareParquet(path: string, context: FormatContext): { path: string; relabelled: Relabelled[] } {
  let footer: Buffer;
  let leaves: Leaf[];
  try {
    footer = footerOf(path);
    leaves = leavesOf(footer);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new SluiceError("bad-parquet", "the Parquet file is damaged or cut short: its footer cannot be read.", {
      cause,
    });
  }
  warnOfGeometry(leaves, footer, context);
  const changes = leaves.map((leaf) => relabel(leaf, footer, context)).filter((change) => change !== undefined);
  const patches = changes.map(([, patch]) => patch).filter((patch) => patch !== undefined);
  return {
    path: patches.length > 0 ? patchedCopy(path, footer, patches, context) : path,
    relabelled: changes.map(([relabelled]) => relabelled),
  };
}
