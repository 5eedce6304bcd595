// How a result differs from the expected file, cell by cell.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { diffArrays } from "diff";
import { runRecipeInto } from "../../lib/engine/run.ts";
import type { OutputFormat } from "../../lib/formats/media.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { isRecord, type Item } from "../../lib/values/item.ts";
import { toJson } from "../../lib/values/json-write.ts";
import { entriesOf } from "../../lib/values/record.ts";

const MOST_SHOWN = 20;
const SHOWN_CHARACTERS = 120;
/** Past so many changes, rows are compared by their place. */
const MOST_EDITS = 2000;

/** Each cell as JSON, under its field. */
type Row = ReadonlyMap<string, string>;

export interface Compared extends OutputFormat {
  /** Whether CSV starts with its field names. */
  readonly header: boolean;
}

const cut = (text: string): string => (text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);

function rowOf(item: Item): Row {
  const entries = isRecord(item) ? entriesOf(item) : [["value", item] as const];
  return new Map(entries.map(([name, value]) => [name, toJson(value)]));
}

/** Undefined for a file that cannot be read whole. */
async function rowsIn(path: string, { format, header }: Compared, folder: string): Promise<Row[] | undefined> {
  const isCells = format === "csv" || format === "tsv";
  const layout = { skip: 0, totals: "keep" };
  const own = isCells
    ? { ...layout, types: "text", header }
    : format === "xlsx"
      ? { ...layout, sheet: "*", source: "(sheet)" }
      : {};
  const recipe = parseRecipe({ input: { format: format === "markdown" ? "lines" : format, ...own }, steps: [] });
  let rows: Row[] = [];
  const { report } = await runRecipeInto(recipe, { folder, input: { path, name: "file" } }, (items) => {
    rows = Array.from(items, rowOf);
  });
  return report.status === "ok" ? rows : undefined;
}

function* cellDifferences(expected: Row, got: Row, place: string): Generator<string> {
  for (const name of new Set([...expected.keys(), ...got.keys()])) {
    const wanted = expected.get(name) ?? "no such field";
    const found = got.get(name) ?? "no such field";
    if (wanted !== found) yield `${place}, ${name}: expected ${cut(wanted)}, got ${cut(found)}`;
  }
}

const shown = (row: Row): string => cut([...row].map(([name, cell]) => `${name}: ${cell}`).join(", "));

/** Rows are counted from 1 in the expected file. One that is added or lost does not shift those after it. */
function* rowDifferences(expected: readonly Row[], got: readonly Row[]): Generator<string> {
  const keys = (rows: readonly Row[]): string[] => rows.map((row) => JSON.stringify([...row]));
  const changes = diffArrays(keys(expected), keys(got), { maxEditLength: MOST_EDITS }) ?? [
    { removed: true, added: false, count: expected.length },
    { removed: false, added: true, count: got.length },
  ];
  let inExpected = 0;
  let inGot = 0;
  for (let index = 0; index < changes.length; index++) {
    const { added, removed, count } = changes[index] as (typeof changes)[number];
    const replacement = removed && changes[index + 1]?.added ? changes[++index]?.count : undefined;
    const wanted = added ? 0 : count;
    const found = replacement ?? (removed ? 0 : count);
    for (let offset = 0; (added || removed) && offset < Math.max(wanted, found); offset++) {
      const before = offset < wanted ? expected[inExpected + offset] : undefined;
      const after = offset < found ? got[inGot + offset] : undefined;
      const place = `row ${inExpected + offset + 1}`;
      if (before && after) yield* cellDifferences(before, after, place);
      else if (before) yield `${place} is missing: ${shown(before)}`;
      else yield `before row ${inExpected + wanted + 1}, not expected: ${shown(after as Row)}`;
    }
    inExpected += wanted;
    inGot += found;
  }
}

function firstLineDifference(expected: Buffer, got: Buffer): string {
  const wanted = expected.toString().split(/(?<=\n)/);
  const found = got.toString().split(/(?<=\n)/);
  const differing = wanted.findIndex((line, index) => line !== found[index]);
  const index = differing < 0 ? wanted.length : differing;
  const quoted = (line: string | undefined): string => (line === undefined ? "no line" : cut(JSON.stringify(line)));
  return `line ${index + 1}: expected ${quoted(wanted[index])}, got ${quoted(found[index])}`;
}

function contentOf(path: string): Buffer {
  const bytes = readFileSync(path);
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
}

const fieldOrder = (rows: readonly Row[]): string => [...(rows[0]?.keys() ?? [])].join(", ");

/** None when the result is as expected: text byte for byte, and a workbook or Parquet file cell for cell. */
export async function differences(
  expectedPath: string,
  gotPath: string,
  file: Compared,
  folder: string,
): Promise<string[]> {
  const expectedBytes = contentOf(expectedPath);
  const gotBytes = contentOf(gotPath);
  if (expectedBytes.equals(gotBytes)) return [];
  const expected = await rowsIn(expectedPath, file, folder);
  const got = await rowsIn(gotPath, file, folder);
  const cells = expected && got ? [...rowDifferences(expected, got)] : [];
  if (cells.length > MOST_SHOWN) return [...cells.slice(0, MOST_SHOWN), `and ${cells.length - MOST_SHOWN} more`];
  if (cells.length > 0) return cells;
  if (file.format !== "xlsx" && file.format !== "parquet") return [firstLineDifference(expectedBytes, gotBytes)];
  if (!expected || !got) return [`the expected file cannot be read as ${file.format}`];
  return fieldOrder(expected) === fieldOrder(got)
    ? []
    : [`expected the fields ${fieldOrder(expected)}, got ${fieldOrder(got)}`];
}
