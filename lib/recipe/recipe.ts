import * as z from "zod";
import { columnsOptions } from "../columns/declaration.ts";
import { inputOptions, outputOptions } from "../formats/options.ts";
import { predicate } from "../steps/option-errors.ts";
import type { Step } from "../steps/step.ts";
import type { Item } from "../values/item.ts";
import { limits } from "../values/limits.ts";
import type { Warning } from "../values/report.ts";
import { maxRejectsOption } from "./max-rejects.ts";
import { onWarningOption } from "./on-warning.ts";
import { scheduleOptions } from "./schedule.ts";

/** A recipe, apart from what is inside its steps. */
export const recipeOptions = z
  .strictObject({
    steps: z.array(z.unknown()).max(limits.recipeSteps).describe("What to do, in order."),
    description: z.string().nullish().describe("What the recipe is for."),
    input: inputOptions.default({}).describe("How to read the input, where detection is not enough."),
    ...columnsOptions,
    output: outputOptions.default({}).describe("How to write the result."),
    maxRejects: maxRejectsOption.optional().describe("More rejected rows than this count or share fail the run."),
    onWarning: onWarningOption
      .optional()
      .describe("What a warning does: warn, fail, or a map from `default` and codes to warn, fail or ignore."),
    seed: z.int().optional().describe("For random steps; drawn and reported when left out."),
    schedule: scheduleOptions.optional().describe("When a stored recipe runs by itself, and over what."),
    version: z.literal(1).optional().describe("The version of the recipe format; 1 when left out."),
    $schema: z.string().optional().describe("For editors."),
  })
  .refine(({ columns, otherColumns }) => columns !== undefined || otherColumns === undefined, {
    path: ["otherColumns"],
    ...predicate("is only for a recipe with columns"),
  });

/** A step of a recipe with its parsed options. */
export interface RecipeStep {
  readonly step: Step;
  readonly options: unknown;
  /** `step 2 (sort)` */
  readonly label: string;
  readonly line?: number;
  /** Its place among the recipe's steps, from 0. */
  readonly index: number;
  /** Its options as the recipe has them; undefined for a bare name. */
  readonly written: Item | undefined;
}

/** A recipe whose structure has been checked. */
export interface Recipe extends Readonly<Omit<z.output<typeof recipeOptions>, "steps">> {
  readonly steps: readonly RecipeStep[];
  /** About the recipe's text; each run reports them. */
  readonly warnings: readonly Warning[];
}

/** Whether the recipe makes its items from nothing. */
export function needsNoInput({ steps: [first] }: Recipe): boolean {
  return first?.step.generates?.(first.options) ?? false;
}

/** Everything of a class inside a step's parsed options. */
export function optionsOfType<Found>(options: unknown, type: abstract new (...args: never[]) => Found): Found[] {
  const found: Found[] = [];
  const pending = [options];
  for (const value of pending) {
    if (value instanceof type) found.push(value);
    else if (Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype)) {
      for (const child of Object.values(value)) if (typeof child === "object") pending.push(child);
    }
  }
  return found;
}
