// The statistics from which a range's types are inferred. They should be the whole file's, but those are known only
// once every range has been read. To avoid reading each twice, a range first uses its own rows and a sample of the
// file's two ends. Its run counts if that gave the same types as the whole file does, and is otherwise repeated.
import { createHash } from "node:crypto";
import type { CellStats, Fit } from "../../formats/byte-range.ts";
import { type ColumnProfile, mergeProfiles } from "../../formats/delimited/profile.ts";
import { inferSchema } from "../../schema/infer.ts";
import { fromPlainShape, type PlainShape } from "../../schema/plain-shape.ts";
import { countOf, type Shape } from "../../schema/shape.ts";
import { mergeStats } from "../../schema/stats.ts";
import { MERGES } from "../../table/partitions/partitions.ts";

/** The statistics of a delimited file's cells, or the shape of NDJSON items. It is stored as JSON. */
export type RangeStats = CellStats | PlainShape;

const isOfCells = (stats: RangeStats): stats is CellStats => "overrides" in stats;

export function mergeFits(a: Fit, b: Fit): Fit {
  const profiles = a.profiles.map((own, column) => mergeProfiles(own, b.profiles[column] as ColumnProfile));
  return { profiles, rows: a.rows + b.rows };
}

function mergeCellStats(a: CellStats, b: CellStats): CellStats {
  const columns = a.file.columns.map(
    ([name, stats], index) => [name, mergeStats(stats, b.file.columns[index]?.[1] ?? [])] as const,
  );
  return { ...a, file: { ...a.file, columns } };
}

export function mergeRangeStats<Kind extends RangeStats>(a: Kind, b: Kind): Kind {
  return (isOfCells(a) ? mergeCellStats(a, b as CellStats) : MERGES.shape(a, b as PlainShape)) as Kind;
}

export const hashOf = (value: unknown): string => createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** A count affects a run only by whether it is none, all, or at least half. */
const shareOf = (count: number, all: number): boolean[] => [count === 0, count === all, 2 * count >= all];

function shapeSummary(shape: Shape): unknown[] {
  const { nulls, booleans, numbers, strings, dates, words, lists, records, element, fields, ...facts } = shape;
  return [
    [nulls, booleans, numbers, strings, dates, lists, records].map((count) => count > 0),
    shareOf(words, strings + dates),
    Object.entries(facts).sort(),
    element && shapeSummary(element),
    Array.from(fields, ([name, field]) => [name, countOf(field) === countOf(shape), shapeSummary(field)]),
  ];
}

/** Two sets of statistics have the same fingerprint only if every run gives the same result with either. */
export function fingerprintOf(stats: RangeStats): string {
  return hashOf(isOfCells(stats) ? inferSchema(stats.file, stats.overrides) : shapeSummary(fromPlainShape(stats)));
}
