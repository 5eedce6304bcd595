// A table whose rows are one part of a collection. Whatever a step asks of the rows in order to build its SQL is answered
// for all the parts together, so every part runs the very query that one run over all the rows would.
import { type ColumnStats, mergeStats } from "../../schema/stats.ts";
import { SluiceError } from "../../values/errors.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../values/plain-shape.ts";
import { mergeShapes, type Shape } from "../../values/shape.ts";
import type { Sql } from "../sql/fragment.ts";

type Row = (string | null)[];

/** What can be asked, by how the parts' answers are merged. Each is plain JSON. */
export interface Answers {
  stats: ColumnStats[];
  shape: PlainShape;
  /** Counts or truths, each merged with those at its place. */
  greatest: Row;
  rows: Row[];
}

/**
 * The recipe runs on each part, and then in a last stage that has no rows of its own. All of them make the same calls in
 * the same order.
 */
export interface Parts {
  /** This part's place among them; undefined in the last stage. */
  readonly index: number | undefined;
  /** The answer for all the parts, of which `own` gives this one's. `about` tells the question from others. */
  agree<Kind extends keyof Answers>(
    kind: Kind,
    about: string,
    own: () => Promise<Answers[Kind]>,
  ): Promise<Answers[Kind]>;
  /** Only the last stage needs what `ask` would agree on, so a part goes on with its own answers and takes no round. */
  inPassing<Result>(ask: () => Promise<Result>): Promise<Result>;
  /**
   * A part hands over a query's rows, and gets nothing. The last stage gets what follows FROM for the rows of all the
   * parts: the query's columns as `c0` and so on, `part`, and `place` within the part.
   */
  pool(query: Sql): Promise<Sql | undefined>;
  /** Like `pool`, but a part's run ends here. `hasPositions` if a column counts rows across the parts. */
  gather(query: Sql, options?: { readonly hasPositions: boolean }): Promise<Sql>;
  /** How many rows the earlier parts have at this point of the recipe, where this one has `count`. */
  rowsBefore(count: number): number;
  /** In the last stage: by how much the lines that a part knew fall short of the true ones. */
  lineShift(part: number): number;
}

interface MaybeInParts {
  readonly parts?: Parts;
}

interface Querying extends MaybeInParts {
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

export function agreed<Kind extends keyof Answers>(
  { parts }: MaybeInParts,
  kind: Kind,
  about: string,
  own: () => Promise<Answers[Kind]>,
): Promise<Answers[Kind]> {
  return parts ? parts.agree(kind, about, own) : own();
}

/** The rows that a small query gives in all the parts, one after another. It is undefined in any but the last stage. */
export async function toldRows(db: Querying, about: string, query: Sql): Promise<Row[] | undefined> {
  const { parts } = db;
  if (parts === undefined) return db.rows(query);
  const rows = await parts.inPassing(() => parts.agree("rows", about, () => db.rows(query)));
  return parts.index === undefined ? rows : undefined;
}

export async function agreedShape({ parts }: MaybeInParts, about: string, own: () => Promise<Shape>): Promise<Shape> {
  if (parts === undefined) return own();
  return fromPlainShape(await parts.agree("shape", about, async () => toPlainShape(await own())));
}

/** The one row of a query whose every column is a `max` of counts or a `bool_or`. */
export function greatestOf(db: Querying, about: string, query: Sql): Promise<Row> {
  return agreed(db, "greatest", about, async () => (await db.rows(query))[0] ?? []);
}
