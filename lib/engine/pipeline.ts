// Runs steps one after another. Table steps only add SQL and item steps only chain generators, so most of the work
// happens when the result is written.
import { optionsOfType, type RecipeStep } from "../recipe/recipe.ts";
import { isBuiltIn } from "../steps/catalogue.ts";
import { CollectionRef } from "../steps/options.ts";
import { select } from "../table/plan/print.ts";
import { steady } from "../table/rows/store.ts";
import { sql } from "../table/sql/fragment.ts";
import { namesOf, type Table } from "../table/table.ts";
import { SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { itemContext, tableContext } from "./contexts.ts";
import { VALUE_ERROR } from "./database/sql-errors.ts";
import { type Flow, flowOfItems, flowOfTable, type Past, warnOfGuesses } from "./flow.ts";
import { isLabelled, labelled, labelledItems } from "./labels.ts";
import { withPlainTexts } from "./own-steps.ts";
import { collectionOpener } from "./read/second-collections.ts";
import type { Workspace } from "./workspace.ts";

function pastOf(input: Flow, { step, options }: RecipeStep): Past {
  const header = async (): Promise<readonly string[]> => {
    if (step.kind !== "item" || step.header === undefined) return [];
    return step.header(await (input.past?.header() ?? input.table().then((table) => namesOf(table))), options);
  };
  const writesText = (field: string): boolean =>
    input.past?.writesText(field) || (step.kind === "item" && step.writesText?.(field, options) === true);
  return {
    start: input.past?.start ?? input,
    header,
    writesText,
    hasOwnStep: input.past?.hasOwnStep || !isBuiltIn(step),
  };
}

export class Pipeline {
  readonly #work: Workspace;
  readonly #open: ReturnType<typeof collectionOpener>;
  /** What each table step gave, for `blame`. */
  readonly #tables: [label: string | undefined, table: Table][] = [];

  constructor(work: Workspace) {
    this.#work = work;
    this.#open = collectionOpener(work);
  }

  /** Apply steps to a collection and hand the result to `finish`. */
  async run<Result>(
    input: Flow,
    steps: readonly RecipeStep[],
    finish: (output: Flow) => Promise<Result>,
  ): Promise<Result> {
    let flow = input;
    let label: string | undefined;
    try {
      for (const [index, step] of steps.entries()) {
        label = step.label;
        this.#work.begin(label);
        const next = steps[index + 1];
        flow = await this.#apply(flow, step, next?.step.needs?.(next.options) ?? Infinity);
      }
      label = undefined;
      this.#work.begin("computing the result");
      return await finish(flow);
    } catch (error) {
      // DuckDB finds some faults only when a later step, or the writer, runs the query.
      const isLate = error instanceof SluiceError && (error.code === VALUE_ERROR || error.code === "bad-expression");
      const isUnlabelled = isLate && !isLabelled(error);
      throw labelled(isUnlabelled ? ((await this.#blame()) ?? label) : label, error);
    }
  }

  async #apply(input: Flow, recipeStep: RecipeStep, demand: number): Promise<Flow> {
    const work = this.#work;
    const { step, options, label } = recipeStep;
    const collections = new Map<CollectionRef, { flow: Flow; items: Iterable<Item> }>();
    for (const collection of optionsOfType(options, CollectionRef)) {
      const flow = await this.#open(collection, recipeStep);
      const items = await flow.items();
      collections.set(collection, { flow, items: isBuiltIn(step) ? items : withPlainTexts(items) });
    }
    const run = { work, step: recipeStep, demand, collections };
    if (step.kind === "item") {
      const context = itemContext(run, input);
      for (const flow of [input, ...Array.from(collections.values(), (each) => each.flow)]) {
        await warnOfGuesses(flow, "decimal", context.warn);
        if (!isBuiltIn(step)) await warnOfGuesses(flow, "date", context.warn);
      }
      const all = await input.items();
      const given = work.setting.partition?.counting(label, all) ?? all;
      const items = isBuiltIn(step) ? given : withPlainTexts(given);
      const make = (): Iterable<Item> => step.run(items, options, context);
      const past = pastOf(input, recipeStep);
      return flowOfItems(work, labelledItems(label, make, work.tick, demand), past);
    }
    const table = await steady(await input.table());
    const db = await work.session();
    if (this.#tables.length === 0) this.#tables.push(["the input", table]);
    db.label = label;
    const output = await step.run(table, options, tableContext(run, db));
    db.label = undefined;
    this.#tables.push([label, output]);
    return flowOfTable(output);
  }

  /** The first table step whose rows cannot be computed. */
  async #blame(): Promise<string | undefined> {
    for (const [label, { db, plan, columns, order }] of this.#tables) {
      const values = [...columns, ...order].map((value) => sql`max(hash(${value}))`);
      const failed = await db.rows(select(plan, values)).then(
        () => false,
        () => true,
      );
      if (failed) return label;
    }
    return undefined;
  }
}
