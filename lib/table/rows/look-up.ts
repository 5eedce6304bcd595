// Putting the fields of a second table beside those of the rows that they match.
import type { Loose } from "../../algorithms/matching/fold.ts";
import type { Column } from "../column.ts";
import { pairKeys } from "../equality.ts";
import { type Sql, sql } from "../sql/fragment.ts";
import { sequenced, type Table } from "../table.ts";
import { joined, nullWhereAbsent, type Side, sideOf } from "./joins.ts";
import type { Keyed } from "./key-warnings.ts";
import { firstWhen, oneOf } from "./stack.ts";

export type ColumnPair = readonly [own: Column, theirs: Column];

/** Both sides with their keys, typed together. */
export async function keyedSides(
  input: Table,
  right: Table,
  pairs: readonly ColumnPair[],
  loose?: Loose,
): Promise<[Keyed, Keyed]> {
  const keys: [Sql, Sql][] = [];
  for (const [own, theirs] of pairs) keys.push(await pairKeys(input, own, right, theirs, loose));
  return [
    { table: input, columns: pairs.map(([own]) => own), keys: keys.map(([own]) => own) },
    { table: right, columns: pairs.map(([, theirs]) => theirs), keys: keys.map(([, theirs]) => theirs) },
  ];
}

/** The columns that a join adds, each with `_right` after a name that is taken. */
function namedApart(added: readonly Column[], own: readonly Column[], side: Side): Column[] {
  const taken = new Set(own.map(({ name }) => name));
  return added.map((column) => {
    let { name } = column;
    while (taken.has(name) || (name !== column.name && added.some((each) => each.name === name))) name += "_right";
    taken.add(name);
    return { ...nullWhereAbsent(column, side.sequence), name };
  });
}

/** The input's rows, with the other fields of their matches. */
export function lookedUp(input: Keyed, other: Keyed, how: "inner" | "left"): Table {
  const added = other.table.columns.filter((column) => !other.columns.includes(column));
  const side = sideOf(other.table, other.keys, added);
  const own = [...new Set([...input.table.columns, ...(input.table.open ? input.columns : [])])];
  return {
    ...joined(input.table, input.keys, how, side, false),
    columns: [...own, ...namedApart(side.columns, own, side)],
  };
}

/** Like `lookedUp`, and then the rows that only the other side has. Those put their keys in the input's fields. */
export async function withUnmatched(input: Keyed, other: Keyed, how: "right" | "full"): Promise<Table> {
  const pairs = input.columns.map((own, index): ColumnPair => [own, other.columns[index] as Column]);
  // A key inside a record has no field of its own.
  const shared = new Map(pairs.filter(([own]) => input.table.open || input.table.columns.includes(own)));
  const theirKeys = [...shared.values()];
  const added = other.table.columns.filter((column) => !theirKeys.includes(column));
  const side = sideOf(other.table, other.keys, [...theirKeys, ...added]);
  const [left, sequence] = sequenced(input.table);
  const table = { ...joined(left, input.keys, how, side, false), base: undefined, origin: undefined };
  const ownOrTheirs = firstWhen(sql`${sequence} is not null`);
  const own: Column[] = [];
  for (const column of new Set([...input.table.columns, ...shared.keys()])) {
    const theirs = side.columns[[...shared.keys()].indexOf(column)];
    own.push(theirs ? await oneOf(table, [column, theirs], ownOrTheirs) : nullWhereAbsent(column, sequence));
  }
  const others = namedApart(side.columns.slice(theirKeys.length), own, side);
  return { ...table, columns: [...own, ...others], open: input.table.open && other.table.open };
}
