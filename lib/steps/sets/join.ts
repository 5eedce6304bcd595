import * as z from "zod";
import type { Column } from "../../table/column.ts";
import { pairKeys } from "../../table/equality.ts";
import { columnAt } from "../../table/json/access.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { joined, nullWhereAbsent, type Side, sideOf } from "../../table/rows/joins.ts";
import { type Keyed, warnOfJoin, warnOfSpellings } from "../../table/rows/key-warnings.ts";
import { oneOf } from "../../table/rows/stack.ts";
import { list, Sql, sql } from "../../table/sql/fragment.ts";
import { findColumn, namesOf, sequenced, type Table } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { collection, field, fields, namedMap } from "../options.ts";
import { tableStep } from "../step.ts";

const on = z.union([fields.transform((names) => names.map((name): [string, string] => [name, name])), namedMap(field)]);

function sharedNames(left: Table, right: Table): [string, string][] {
  const names = namesOf(left).filter((name) => findColumn(right, name));
  if (names.length > 0 || left.open || right.open) return names.map((name) => [name, name]);
  throw new SluiceError(
    "no-key",
    'the two collections share no field. Name the keys with "on", such as {customer: id}',
  );
}

function rightColumn(right: Table, name: string): Column {
  try {
    return columnAt(right, name);
  } catch (error) {
    throw new SluiceError("unknown-field", `"with" has ${(error as Error).message}`, { cause: error });
  }
}

type Pair = readonly [own: Column, theirs: Column];

/** Both sides with their keys, typed together. */
async function keyedSides(input: Table, right: Table, pairs: readonly Pair[]): Promise<[Keyed, Keyed]> {
  const keys: [Sql, Sql][] = [];
  for (const [own, theirs] of pairs) keys.push(await pairKeys(input, own, right, theirs));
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
function lookedUp(input: Keyed, other: Keyed, how: "inner" | "left"): Table {
  const added = other.table.columns.filter((column) => !other.columns.includes(column));
  const side = sideOf(other.table, other.keys, added);
  const own = [...new Set([...input.table.columns, ...(input.table.open ? input.columns : [])])];
  return {
    ...joined(input.table, input.keys, how, side, false),
    columns: [...own, ...namedApart(side.columns, own, side)],
  };
}

/** Like `lookedUp`, and then the rows that only the other side has. Those put their keys in the input's fields. */
async function withUnmatched(input: Keyed, other: Keyed, how: "right" | "full"): Promise<Table> {
  const pairs = input.columns.map((own, index): Pair => [own, other.columns[index] as Column]);
  // A key inside a record has no field of its own.
  const shared = new Map(pairs.filter(([own]) => input.table.open || input.table.columns.includes(own)));
  const theirKeys = [...shared.values()];
  const added = other.table.columns.filter((column) => !theirKeys.includes(column));
  const side = sideOf(other.table, other.keys, [...theirKeys, ...added]);
  const [left, sequence] = sequenced(input.table);
  const table = { ...joined(left, input.keys, how, side, false), base: undefined, origin: undefined };
  const ownOrTheirs = (options: Sql[]): Sql =>
    sql`(case when ${sequence} is not null then ${list(options, " else ")} end)`;
  const own: Column[] = [];
  for (const column of new Set([...input.table.columns, ...shared.keys()])) {
    const theirs = side.columns[[...shared.keys()].indexOf(column)];
    own.push(theirs ? await oneOf(table, [column, theirs], ownOrTheirs) : nullWhereAbsent(column, sequence));
  }
  const others = namedApart(side.columns.slice(theirKeys.length), own, side);
  return { ...table, columns: [...own, ...others], open: input.table.open && other.table.open };
}

export const join = tableStep({
  name: "join",
  summary: "Add the fields of the matching rows of another collection.",
  details: `Keys match as numbers or dates when both columns are, else by their spelling; null matches nothing. A warning says
when an inner join drops rows of the input, and when a join repeats them. A field whose name is taken gets \`_right\`. Rows keep the input's order, and rows that only \`with\` has come last. \`semi\` and \`anti\`
add nothing: they keep the rows that have a match, or that have none.`,
  options: z.strictObject({
    with: collection.describe("The other collection."),
    on: on
      .optional()
      .describe("The key fields, or a map from the input's to the other's; all shared fields when left out."),
    how: z.enum(["inner", "left", "right", "full", "semi", "anti"]).default("inner").describe("Which rows to keep."),
  }),
  examples: [
    {
      options: { with: [{ id: 1, name: "Ada" }], on: { customer: "id" }, how: "left" },
      input: [{ customer: 2 }, { customer: 1 }],
      output: [
        { customer: 2, name: null },
        { customer: 1, name: "Ada" },
      ],
    },
  ],
  run: async (given, { with: other, on: names, how }, context) => {
    const right = await context.table(other);
    const isOuter = how === "right" || how === "full";
    const isKey = (column: Column): boolean => names?.some(([name]) => findColumn(given, name) === column) ?? false;
    const mayClash = given.columns.filter((column) => !isKey(column) && (isOuter || findColumn(right, column.name)));
    const input = await withoutAbsent(given, mayClash);
    const pairs = (names ?? sharedNames(input, right)).map(([a, b]): Pair => [
      columnAt(input, a),
      rightColumn(right, b),
    ]);
    const [own, theirs] = await keyedSides(input, right, pairs);
    await warnOfSpellings([own, theirs]);
    if (how === "semi" || how === "anti") return joined(input, own.keys, how, sideOf(right, theirs.keys, []), false);
    await warnOfJoin(own, theirs, how === "inner");
    return isOuter ? withUnmatched(own, theirs, how) : lookedUp(own, theirs, how);
  },
});
