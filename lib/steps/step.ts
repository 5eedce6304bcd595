// What a step is: a descriptor with its options, docs, examples and `run`. This folder has one file for each built-in
// step, in a folder for each family; catalogue.ts lists them.
import type * as z from "zod";
import type { Random } from "../algorithms/random.ts";
import type { Column } from "../table/column.ts";
import type { Database } from "../table/database.ts";
import { Sql } from "../table/sql/fragment.ts";
import type { Table } from "../table/table.ts";
import type { Item } from "../values/item.ts";
import type { Details } from "../values/problems/problem.ts";
import type { Text } from "../values/problems/text.ts";
import type { CollectionRef } from "./options.ts";

/** What a step of either kind may ask of the run. The engine puts `step 2 (sort): ` before each error and warning. */
export interface StepContext {
  warn(code: string, text: Text, details?: Details): void;
  /** The run's seeded generator. Taking it puts the seed in the report. */
  random(): Random;
  /** Throws past the deadline or the memory budget. Cheap enough for an inner loop. */
  tick(): void;
  /** Refuse at once when the step would make more items than the limit, unless a `slice` after it stops it in time. */
  willMake(count: number | bigint, wayOut: string): void;
  /** Refuse at once when the step would hold more bytes than the memory budget allows. */
  willHold(bytes: number | bigint, wayOut: string): void;
  /** The items of a second collection. May be called again. */
  items(collection: CollectionRef): Iterable<Item>;
}

export interface ItemContext extends StepContext {
  /** Reject the item at a position, from 0, of this step's input. */
  reject(item: Item, position: number, reason: string): void;
}

/** A reason to reject a row, as SQL text that is null for a valid row, and the fields that it blames. */
export interface Fault {
  readonly reason: Sql;
  readonly fields: readonly string[];
}

export interface TableContext extends StepContext {
  readonly db: Database;
  /** Put in the report the least score that a fuzzy step took for a match. */
  reportThreshold(threshold: number): void;
  /** A second collection as a table. */
  table(collection: CollectionRef): Promise<Table>;
  /**
   * Rejects the rows for which the SQL text `reason` is not null, and returns the others. Look columns up again
   * afterwards. `carried` columns are appended to the result, and left out of rejected items. A row with several faults
   * is rejected for the first.
   */
  rejectWhere(table: Table, reason: Sql | readonly Fault[], carried?: readonly Column[]): Promise<Table>;
}

/** Runs as a test and appears in the reference. `options` is as a recipe gives them, shorthand included. */
export interface Example {
  readonly note?: string;
  readonly options?: unknown;
  /** Left out for a generator. */
  readonly input?: readonly unknown[];
  readonly output: readonly unknown[];
  readonly seed?: number;
  /** How many rows are rejected. */
  readonly rejected?: number;
}

/** How a step runs on partitions: on `each` alone; by a `reduce` of each and then of the results; or not at all. */
export type InParts = "each" | "reduce" | { readonly refusal: string };

interface Descriptor<Name extends string, Schema extends z.ZodType> {
  readonly name: Name;
  /** One sentence. */
  readonly summary: string;
  /** What else a user must know, in Markdown. */
  readonly details?: string;
  /** A `z.strictObject`, whose first option may be given bare, or a `namedMap`. Describe each option. */
  readonly options: Schema;
  readonly examples: readonly Example[];
  /** Whether it makes its items from nothing, so that a recipe that starts with it needs no input. */
  generates?(options: z.output<Schema>): boolean;
  /** Whether each item's answer depends on that item alone, so that a batch may run it on each file apart. */
  rowByRow?(options: z.output<Schema>): boolean;
  /** How it runs on a file that is cut into ranges, where `rowByRow` does not tell. It is for built-in steps. */
  inParts?(options: z.output<Schema>): InParts;
  /** How many leading items are enough for it, if not all. A lazy step before it then stops there. */
  needs?(options: z.output<Schema>): number | undefined;
}

/** TypeScript over a stream of items. `items` can be read once. */
export interface ItemStep<Name extends string = string, Schema extends z.ZodType = z.ZodType> extends Descriptor<
  Name,
  Schema
> {
  readonly kind: "item";
  /** The names of its result's fields, given those of its input's. A result with no items gets them as its header. */
  header?(names: readonly string[], options: z.output<Schema>): readonly string[];
  /** Whether it puts text of its own into this field, which is then not read in the input's formats. */
  writesText?(field: string, options: z.output<Schema>): boolean;
  run(items: Iterable<Item>, options: z.output<Schema>, context: ItemContext): Iterable<Item>;
}

/** Builds SQL. Nothing runs until something needs the rows, so neighbours fuse into one query. */
export interface TableStep<Name extends string = string, Schema extends z.ZodType = z.ZodType> extends Descriptor<
  Name,
  Schema
> {
  readonly kind: "table";
  run(table: Table, options: z.output<Schema>, context: TableContext): Table | Promise<Table>;
}

export type Step = ItemStep | TableStep;

export function itemStep<const Name extends string, Schema extends z.ZodType>(
  step: Omit<ItemStep<Name, Schema>, "kind">,
): ItemStep<Name, Schema> {
  return { kind: "item", ...step };
}

export function tableStep<const Name extends string, Schema extends z.ZodType>(
  step: Omit<TableStep<Name, Schema>, "kind">,
): TableStep<Name, Schema> {
  return { kind: "table", ...step };
}
