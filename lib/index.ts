// The library's public face. Every name here is a promise to its users.
export * as z from "zod";
export * from "./algorithms/index.ts";
export * from "./collections/index.ts";
export type { Input, Inputs } from "./engine/in-memory.ts";
export { check, infer, run, RunError, type RunOptions, type RunSummary, runToFile } from "./library.ts";
export { recipeJsonSchema } from "./recipe/json-schema.ts";
export type { RecipeInput, StepInput } from "./recipe/types.ts";
export { describeSteps, type StepDescription } from "./steps/catalogue.ts";
export { type Example, type ItemContext, type ItemStep, itemStep, type Step } from "./steps/step.ts";
export { RecipeError, type RecipeProblem, SluiceError } from "./values/errors.ts";
export { isList, isNull, isRecord, type Item, type ItemRecord, numberOf, Spelled, textOf } from "./values/item.ts";
export type { Plain } from "./values/plain.ts";
export type { Fix, Problem } from "./values/problems/problem.ts";
export { entriesOf, fieldOf, recordOf, withField } from "./values/record.ts";
export type { Reject, Report, SchemaColumn, Warning } from "./values/report.ts";
