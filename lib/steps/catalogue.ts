import * as z from "zod";
import { columnsSteps } from "./columns/index.ts";
import { generateSteps } from "./generate/index.ts";
import { matchingSteps } from "./matching/index.ts";
import { numericSteps } from "./numeric/index.ts";
import { describedAs } from "./options.ts";
import { orderSteps } from "./order/index.ts";
import { rowsSteps } from "./rows/index.ts";
import { setsSteps } from "./sets/index.ts";
import { shapeSteps } from "./shape/index.ts";
import type { Example, Step } from "./step.ts";
import { summariesSteps } from "./summaries/index.ts";
import { textSteps } from "./text/index.ts";

const families = {
  columns: columnsSteps,
  rows: rowsSteps,
  order: orderSteps,
  sets: setsSteps,
  matching: matchingSteps,
  summaries: summariesSteps,
  shape: shapeSteps,
  text: textSteps,
  generate: generateSteps,
  numeric: numericSteps,
};

export type BuiltInStep = (typeof families)[keyof typeof families][number];

export function isBuiltIn(step: Step): boolean {
  return Object.values<readonly Step[]>(families).some((steps) => steps.includes(step));
}

/** Every step by name, with its family. A user's own step takes the place of a built-in one with its name. */
export function stepsByName(own: readonly Step[] = []): Map<string, { step: Step; family: string }> {
  const all: [string, readonly Step[]][] = [...Object.entries(families), ["custom", own]];
  return new Map(all.flatMap(([family, steps]) => steps.map((step) => [step.name, { step, family }] as const)));
}

/** The option that a scalar or a list stands for, when it is given in place of a map. */
export function firstOption({ options }: Step): string | undefined {
  return options instanceof z.ZodObject ? Object.keys(options.shape)[0] : undefined;
}

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What a recipe may give for a schema. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const described = z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override: ({ zodSchema, jsonSchema }) => {
      const standIn = describedAs.get(zodSchema);
      if (standIn) Object.assign(jsonSchema, jsonSchemaOf(standIn));
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  delete described.$schema;
  return described;
}

export interface StepDescription {
  readonly name: string;
  readonly family: string;
  readonly kind: Step["kind"];
  readonly summary: string;
  readonly details?: string;
  /** The option that may be given bare. */
  readonly shorthand?: string;
  readonly options: JsonSchema;
  readonly examples: readonly Example[];
}

/** The catalogue as JSON. */
export function describeSteps(own: readonly Step[] = []): StepDescription[] {
  return [...stepsByName(own).values()].map(({ step, family }) => {
    const { name, kind, summary, details, examples } = step;
    const options = jsonSchemaOf(step.options);
    return { name, family, kind, summary, details, shorthand: firstOption(step), options, examples };
  });
}
