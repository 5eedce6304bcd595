import { describeSteps, type JsonSchema, jsonSchemaOf, type StepDescription } from "../steps/catalogue.ts";
import { LONG_FORM, longForm } from "../steps/options.ts";
import type { Step } from "../steps/step.ts";
import { recipeOptions } from "./recipe.ts";

function takesNoOptions({ options }: StepDescription): boolean {
  return options.properties !== undefined && (options.required ?? []).length === 0;
}

function formsOf(step: StepDescription): JsonSchema {
  const { options, shorthand, summary } = step;
  const forms = [options];
  if (shorthand !== undefined && (options.required ?? []).every((name) => name === shorthand)) {
    forms.push({ allOf: [options.properties?.[shorthand] as JsonSchema], not: { type: "object" } });
  }
  if (takesNoOptions(step)) forms.push({ type: "null" });
  return { description: summary, anyOf: forms };
}

function withReferences(schema: JsonSchema): JsonSchema {
  const replace = (_: string, value: JsonSchema | null): unknown =>
    value?.description === LONG_FORM ? { $ref: "#/$defs/collection" } : value;
  return JSON.parse(JSON.stringify(schema, replace)) as JsonSchema;
}

/** The JSON Schema of a recipe, for editors. */
export function recipeJsonSchema(own: readonly Step[] = []): JsonSchema {
  const steps = describeSteps(own);
  const schema = jsonSchemaOf(recipeOptions);
  const bare: JsonSchema = { type: "string", enum: steps.filter(takesNoOptions).map(({ name }) => name) };
  const properties = Object.fromEntries(steps.map((step) => [step.name, formsOf(step)]));
  const named: JsonSchema = {
    type: "object",
    properties,
    additionalProperties: false,
    minProperties: 1,
    maxProperties: 1,
  };
  const list = { ...(schema.properties?.steps as JsonSchema), items: { anyOf: [bare, named] } };
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "Sluice recipe",
    ...schema,
    properties: { ...schema.properties, steps: withReferences(list) },
    $defs: { collection: jsonSchemaOf(longForm) },
  };
}
