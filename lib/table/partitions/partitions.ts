// table/partitions lets a table be one partition of a collection. Whatever a step asks about the rows in order to build
// its SQL is answered for all the partitions together, so each runs the same query as one run over all the rows would.
import { type ColumnStats, mergeStats } from "../../schema/stats.ts";
import { SluiceError } from "../../values/errors.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../schema/plain-shape.ts";
import { mergeShapes, type Shape } from "../../schema/shape.ts";
import type { Sql } from "../sql/fragment.ts";

type Row = (string | null)[];

/** The kinds of question, each with the type of its answer. Answers are stored as JSON. */
export interface Answers {
  stats: ColumnStats[];
  shape: PlainShape;
  /** Counts or booleans. Merging keeps the greater value at each index. */
  greatest: Row;
  rows: Row[];
}

/**
 * The recipe runs on each partition, and then in a last stage that has no rows of its own. All of them make the same
 * calls in the same order.
 */
export interface Partitions {
  /** This partition's index; undefined in the last stage. */
  readonly index: number | undefined;
  /** The merged answer of all the partitions. `own` computes this partition's, and `about` identifies the question. */
  reduce<Kind extends keyof Answers>(
    kind: Kind,
    about: string,
    own: () => Promise<Answers[Kind]>,
  ): Promise<Answers[Kind]>;
  /**
   * For questions whose merged answers only the last stage needs. A partition continues with its own, which saves a
   * pass.
   */
  forLastStage<Result>(ask: () => Promise<Result>): Promise<Result>;
  /**
   * A partition stores a query's rows, and gets undefined. The last stage gets what follows FROM for the rows of all
   * the partitions. It has the query's columns as `c0` and so on, the partition's index as `part`, and the row's index
   * within its partition as `place`.
   */
  pool(query: Sql): Promise<Sql | undefined>;
  /** Like `pool`, but a partition's run ends here. `hasPositions` if a column counts rows across the partitions. */
  gather(query: Sql, options?: { readonly hasPositions: boolean }): Promise<Sql>;
  /** How many rows the earlier partitions have at this point of the recipe, where this one has `count`. */
  rowsBefore(count: number): number;
  /** In the last stage: what to add to a partition's line numbers to get the true ones. */
  lineShift(partition: number): number;
}

interface MaybePartitioned {
  readonly partitions?: Partitions;
}

interface Querying extends MaybePartitioned {
  rows(query: Sql): Promise<Row[]>;
}

export const CANNOT_CUT = "cannot-cut";

export function cannotCut(reason: string): SluiceError {
  return new SluiceError(CANNOT_CUT, reason);
}

const sizeOf = (value: string): number => (value === "true" ? 1 : value === "false" ? 0 : Number(value));

function greater(a: string | null, b: string | null = null): string | null {
  if (a === null || b === null) return a ?? b;
  return sizeOf(b) > sizeOf(a) ? b : a;
}

export const MERGES: { [Kind in keyof Answers]: (a: Answers[Kind], b: Answers[Kind]) => Answers[Kind] } = {
  stats: (a, b) => a.map((stats, index) => mergeStats(stats, b[index] ?? [])),
  shape: (a, b) => toPlainShape(mergeShapes(fromPlainShape(a), fromPlainShape(b))),
  greatest: (a, b) => a.map((value, index) => greater(value, b[index])),
  rows: (a, b) => [...a, ...b],
};

export function reduceAcrossPartitions<Kind extends keyof Answers>(
  { partitions }: MaybePartitioned,
  kind: Kind,
  about: string,
  own: () => Promise<Answers[Kind]>,
): Promise<Answers[Kind]> {
  return partitions ? partitions.reduce(kind, about, own) : own();
}

/**
 * The rows that a small query gives in all the partitions, one after another. It is undefined in any but the last
 * stage.
 */
export async function collectForWarning(db: Querying, about: string, query: Sql): Promise<Row[] | undefined> {
  const { partitions } = db;
  if (partitions === undefined) return db.rows(query);
  const rows = await partitions.forLastStage(() => partitions.reduce("rows", about, () => db.rows(query)));
  return partitions.index === undefined ? rows : undefined;
}

export async function shapeAcrossPartitions(
  { partitions }: MaybePartitioned,
  about: string,
  own: () => Promise<Shape>,
): Promise<Shape> {
  if (partitions === undefined) return own();
  return fromPlainShape(await partitions.reduce("shape", about, async () => toPlainShape(await own())));
}

/** The one row of a query whose every column is a `max` of counts or a `bool_or`. */
export function maxAcrossPartitions(db: Querying, about: string, query: Sql): Promise<Row> {
  return reduceAcrossPartitions(db, "greatest", about, async () => (await db.rows(query))[0] ?? []);
}
