// The shapes that several routes share.
import * as z from "zod";
import { outputFormatOfName } from "../formats/media.ts";
import { OUTPUT_FORMATS } from "../formats/options.ts";
import { predicate } from "../steps/option-errors.ts";
import { JOB_ID, RECIPE_NAME } from "../storage/keys.ts";
import { isRecord, type Item, type ItemRecord } from "../values/item.ts";

export const recipeName = z
  .string()
  .regex(RECIPE_NAME, "a recipe's name is up to 64 letters, digits, - and _, and starts with a letter or digit")
  .describe("A stored recipe's name.");

export const named = z.object({ name: recipeName });
export const jobParams = z.object({ id: z.string().regex(JOB_ID, predicate("is not a job's id")) });

/** Passed on untouched: zod would copy the map, and lose the order of keys such as "2024". */
const inlineRecipe = z
  .custom<ItemRecord>((given) => isRecord(given as Item), {
    error: "expected a map, found something else",
    params: { wanted: ["a map"] },
  })
  .meta({ type: "object", description: "A recipe, as /recipe.schema.json describes it." });

/** A request gives one of these. */
export const recipeChoice = {
  recipe: z.union([recipeName, inlineRecipe]).optional().describe("A stored recipe's name, or a recipe."),
  recipeText: z.string().optional().describe("A recipe as YAML or JSON text, in place of `recipe`."),
};

export const outputFormat = z
  .enum(OUTPUT_FORMATS.flatMap((format) => [format, `${format}.gz`]).filter((name) => !/^(parquet|xlsx)\./.test(name)))
  .transform((name) => outputFormatOfName(name));

export const base64 = z
  .string()
  .regex(/^[A-Za-z0-9+/]*={0,2}$/, predicate("is not base64"))
  .meta({ contentEncoding: "base64" });

const details = {
  step: z.string().optional().describe("Such as `step 2 (sort)`."),
  field: z.string().optional(),
  line: z.int().optional().describe("The first line of the file that it is about."),
  count: z.int().optional().describe("How many rows or values it is about."),
  fixes: z
    .array(z.object({ label: z.string(), set: z.record(z.string(), z.unknown()) }))
    .optional()
    .describe("Changes to the recipe, any one of which settles it. `set` has keys as `--set` takes them."),
};

export const warning = z.object({ code: z.string(), message: z.string(), ...details });
export const recipeProblem = z.object({ message: z.string(), line: z.int().optional() });

export const report = z.looseObject({
  version: z.literal(1),
  status: z.enum(["ok", "partial", "failed"]),
  error: warning.optional(),
  rows: z.object({ in: z.int(), out: z.int(), rejected: z.int(), skipped: z.int() }),
  input: z.looseObject({ format: z.string() }).optional(),
  schema: z
    .array(
      z.object({
        name: z.string(),
        type: z.string(),
        decimal: z.string().optional(),
        format: z.string().optional(),
        source: z.enum(["declared", "proven", "guessed"]),
      }),
    )
    .optional()
    .describe("The type and format of each column of the input."),
  collections: z.array(z.string()).optional().describe("The other files that were read."),
  warnings: z.array(warning),
  parts: z.int().optional(),
  thresholds: z.array(z.object({ step: z.string(), threshold: z.number() })).optional(),
  seed: z.int().optional(),
  durationMs: z.number(),
});

export const reject = z.object({
  source: z.string().optional(),
  line: z.int().optional(),
  position: z.int().optional(),
  step: z.string().optional(),
  reason: z.string(),
  fields: z.array(z.string()).optional().describe("The fields at fault, where the step knows them."),
  item: z.unknown(),
});

export const links = z
  .object({
    report: z.url().optional(),
    result: z.url().optional(),
    rejects: z.url().optional(),
    rejectsTable: z.url().optional().describe("The rejects as a file to mend, under `output.rejects`."),
    files: z.record(z.string(), z.url()).optional().describe("The files of a split result, by name."),
  })
  .describe("Download links, good for 15 minutes.");

export const problemDocument = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  code: z.string().describe("A stable name for the cause."),
  ...details,
  problems: z.array(recipeProblem).optional().describe("For a bad recipe."),
  report: report.optional().describe("For a failed run."),
});
