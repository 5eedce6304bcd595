// Which rows a `join` matches: by equal keys, and then by `asOf` or `between`.
import type { Loose } from "../../algorithms/matching/fold.ts";
import type { Column } from "../../table/column.ts";
import { columnAt } from "../../table/json/access.ts";
import { collectForWarning } from "../../table/partitions/partitions.ts";
import {
  type Keyed,
  repeatedKeys,
  repeatsQuery,
  rowsText,
  summed,
  warnOfKeyVariants,
} from "../../table/rows/key-warnings.ts";
import { type ColumnPair, keyedSides } from "../../table/rows/look-up.ts";
import { firstPairs, keyedByPairs, type Pairs, positioned } from "../../table/rows/pairs.ts";
import { type Between, comparable, latestPairs, pairsWithin, type RangeSide } from "../../table/rows/ranges.ts";
import { hold } from "../../table/rows/store.ts";
import type { Sql } from "../../table/sql/fragment.ts";
import type { Table } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { columnPairs, type NamePair, sharedNames, theirColumn } from "../keys.ts";
import type { TableContext } from "../step.ts";

export interface JoinTerms {
  readonly on?: readonly NamePair[] | undefined;
  readonly loose?: Loose | undefined;
  readonly asOf?: readonly NamePair[] | undefined;
  readonly between?: readonly (readonly [string, readonly [string, string]])[] | undefined;
  readonly unique: boolean;
  readonly how: string;
}

export interface Matched {
  readonly own: Keyed;
  readonly theirs: Keyed;
  /** The input's fields by which a message names a row. */
  readonly shown: readonly Column[];
}

async function refuseRepeats(theirs: Keyed): Promise<void> {
  const repeated = await repeatedKeys(theirs);
  if (!repeated) return;
  const others = repeated.count > 1 ? `, and repeats ${(repeated.count - 1).toLocaleString("en-US")} more` : "";
  const found = `"with" has the key ${repeated.first} in ${rowsText(repeated.rows)}${others}`;
  throw new SluiceError("repeated-key", `${found}, but "unique" is set. Remove the repeats, or add a key to "on".`);
}

async function byEqualKeys(input: Table, other: Table, names: readonly NamePair[], loose?: Loose): Promise<Matched> {
  const [own, theirs] = await keyedSides(input, other, columnPairs(input, other, names), loose);
  await warnOfKeyVariants([own, theirs]);
  return { own, theirs, shown: own.columns };
}

/** Both sides, held and numbered, with their equal keys. */
interface Sides extends Matched {
  readonly input: RangeSide;
  readonly other: RangeSide;
}

async function numberedSides(given: Table, givenOther: Table, { on = [], loose }: JoinTerms): Promise<Sides> {
  const input = positioned(await hold(given));
  const other = positioned(await hold(givenOther));
  const matched = await byEqualKeys(input.table, other.table, on, loose);
  return { ...matched, input: { ...input, keys: matched.own.keys }, other: { ...other, keys: matched.theirs.keys } };
}

function byPairs({ input, other, own, theirs }: Sides, pairs: Pairs, compared: readonly Column[]): Matched {
  const shared = own.columns.map((column, index): ColumnPair => [column, theirs.columns[index] as Column]);
  const [ownKeyed, theirKeyed] = keyedByPairs(input, other, pairs, shared);
  return { own: ownKeyed, theirs: theirKeyed, shown: [...own.columns, ...compared] };
}

async function byLatest(sides: Sides, names: NamePair, unique: boolean): Promise<Matched> {
  const { input, other, theirs } = sides;
  const [[day, since]] = columnPairs(input.table, other.table, [names]) as [ColumnPair];
  const [value, start] = (await comparable(input.table, day, other.table, [since])) as [Sql, Sql];
  const versions = { table: other.table, columns: [...theirs.columns, since], keys: [...theirs.keys, start] };
  if (unique) await refuseRepeats(versions);
  const repeated = unique ? undefined : await repeatedKeys(versions);
  if (repeated) {
    const found = `"with" has ${rowsText(repeated.rows)} for ${repeated.first}`;
    input.table.db.warn("repeated-key", `${found}. Of rows that start together, the last counts.`, {
      count: repeated.rows,
    });
  }
  return byPairs(sides, latestPairs(input, value, other, start), [day]);
}

async function byRanges(sides: Sides, { between = [], how, unique }: JoinTerms, tick: () => void): Promise<Matched> {
  const { input, other } = sides;
  const compared = between.map(([name]) => columnAt(input.table, name));
  const ranges: Between[] = [];
  for (const [index, [, names]] of between.entries()) {
    const ends = names.map((name) => theirColumn(other.table, name));
    const [value, low, high] = await comparable(input.table, compared[index] as Column, other.table, ends);
    ranges.push({ value, low, high } as Between);
  }
  const addsNothing = how === "semi" || how === "anti";
  const isOneEnough = addsNothing && !unique;
  const pairs = await pairsWithin(input, other, ranges as [Between], { isOneEnough, tick });
  if (isOneEnough) return byPairs(sides, firstPairs(pairs), compared);

  const matched = byPairs(sides, pairs, compared);
  const query = repeatsQuery({ table: matched.own.table, columns: matched.shown, keys: [input.position] });
  const repeated = summed((await collectForWarning(input.table.db, "ranges", query)) ?? [], 0, 1);
  if (repeated.count === 0) return matched;
  const found = `${rowsText(repeated.count)} lay in several ranges of "with"`;
  const first = `the first key is ${repeated.first}`;
  if (unique)
    throw new SluiceError("repeated-key", `${found}, but "unique" is set; ${first}. Both ends are included.`, {
      count: repeated.count,
    });
  input.table.db.warn("repeated-key", `${found} and came out once for each; ${first}`, { count: repeated.count });
  return matched;
}

/** Both sides, with keys that are equal exactly for the rows that match. */
export async function matchRows(input: Table, other: Table, terms: JoinTerms, context: TableContext): Promise<Matched> {
  const [asOf] = terms.asOf ?? [];
  if (asOf) return byLatest(await numberedSides(input, other, terms), asOf, terms.unique);
  if (terms.between) return byRanges(await numberedSides(input, other, terms), terms, context.tick);
  const matched = await byEqualKeys(input, other, terms.on ?? sharedNames(input, other), terms.loose);
  if (terms.unique) await refuseRepeats(matched.theirs);
  return matched;
}
