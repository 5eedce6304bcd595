// A recipe as a TypeScript value, with completion for every step.
import type * as z from "zod";
import type { BuiltInStep } from "../steps/catalogue.ts";
import type { Step } from "../steps/step.ts";
import type { recipeOptions } from "./recipe.ts";

type OptionsOf<Each extends Step> = z.input<Each["options"]>;

/** A scalar or a list given for a step's first option. A type cannot say which option is first, so any one's will do. */
type Bare<Options> = string extends keyof Options
  ? never
  : Extract<Options[keyof Options], string | number | boolean | readonly unknown[]>;

/** One entry of `steps`. */
export type StepInput<Each extends Step = BuiltInStep> = Each extends Step
  ? | { [Name in Each["name"]]: OptionsOf<Each> | Bare<OptionsOf<Each>> }
    | (Record<never, never> extends OptionsOf<Each> ? Each["name"] : never)
  : never;

/** A recipe as a function takes it. `Own` are the user's own steps, if any. */
export type RecipeArgument<Own extends Step = never> = Omit<z.input<typeof recipeOptions>, "steps"> & {
  steps: readonly StepInput<BuiltInStep | Own>[];
};

/** `Own` are the user's own steps, if any. */
export type RecipeInput<Own extends Step = never> = Omit<RecipeArgument<Own>, "maxRejects"> & {
  /** A count, or a share such as `5%`. Programs both read it as a number and write a string, which only `any` allows. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  maxRejects?: any;
};
