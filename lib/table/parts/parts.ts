// A table whose rows are one part of a collection. Whatever a step asks of the rows in order to build its SQL is answered
// for all the parts together, so every part runs the very query that one run over all the rows would.
import { mergeTallies, type Tally } from "../../values/cells/tally.ts";
import { SluiceError } from "../../values/errors.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../values/plain-shape.ts";
import { mergeShapes, type Shape } from "../../values/shape.ts";
import type { Sql } from "../sql/fragment.ts";

type Row = (string | null)[];

/** What can be asked, by how the parts' answers are merged. Each is plain JSON. */
export interface Answers {
  tally: Tally;
  shape: PlainShape;
  /** Counts or truths, each merged with those at its place. */
  greatest: Row;
  rows: Row[];
}

export interface Parts {
  /** The answer for all the parts, of which `own` gives this one's. `about` tells the question from others. */
  agree<Kind extends keyof Answers>(
    kind: Kind,
    about: string,
    own: () => Promise<Answers[Kind]>,
  ): Promise<Answers[Kind]>;
  /**
   * A part hands over a query's rows, and its run ends here. The last stage gets what follows FROM for the rows of all
   * the parts: the query's columns as `c0` and so on, `part`, and `place` within the part.
   */
  gather(query: Sql, options?: { readonly losesPositions: boolean }): Promise<Sql>;
}

interface MaybeInParts {
  readonly parts?: Parts;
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
  tally: mergeTallies,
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

export async function agreedShape({ parts }: MaybeInParts, about: string, own: () => Promise<Shape>): Promise<Shape> {
  if (parts === undefined) return own();
  return fromPlainShape(await parts.agree("shape", about, async () => toPlainShape(await own())));
}

/** The one row of a query whose every column is a `max` of counts or a `bool_or`. */
export function greatestOf(
  db: MaybeInParts & { rows(query: Sql): Promise<Row[]> },
  about: string,
  query: Sql,
): Promise<Row> {
  return agreed(db, "greatest", about, async () => (await db.rows(query))[0] ?? []);
}
