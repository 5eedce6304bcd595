// What can be told from a recipe alone about how it will run, and the explanation of that for people.
import { needsNoInput, optionsOfType, type Recipe, type RecipeStep } from "../recipe/recipe.ts";
import { CollectionRef } from "../steps/options.ts";
import { limits } from "../values/limits.ts";
import { divisionOfFile, hasAggregates } from "./partitions/division.ts";

/** Whether it reads the run's own input as a second collection, or the file before it. */
function needsWholeInput({ options }: RecipeStep): boolean {
  return optionsOfType(options, CollectionRef).some(({ source }) => source === undefined);
}

/** Repeats are found among all the rows, before any step. What a schema file asks for is not known until it is read. */
function mayHaveKeys({ columns = [] }: Recipe): boolean {
  return typeof columns === "string" || columns.some(({ unique }) => unique);
}

/** How many leading steps a batch may run on each file apart. */
export function rowByRowCount(recipe: Recipe): number {
  if (mayHaveKeys(recipe)) return 0;
  const first = recipe.steps.findIndex((each) => !each.step.rowByRow?.(each.options) || needsWholeInput(each));
  return first < 0 ? recipe.steps.length : first;
}

/** Whether every column that a step can see is declared, so that a batch need not gather its files' statistics. */
export function isFullyDeclared({ columns, otherColumns = "keep" }: Recipe): boolean {
  return columns !== undefined && otherColumns !== "keep";
}

function columnsLine(recipe: Recipe): string[] {
  const { columns, otherColumns = "keep" } = recipe;
  if (columns === undefined) return [];
  const which = typeof columns === "string" ? `the columns of ${columns}` : columns.map(({ name }) => name).join(", ");
  const noStatsStage = isFullyDeclared(recipe) ? ", so a combined batch needs no first pass over its files" : "";
  return [`Check ${which}; other columns ${otherColumns}${noStatsStage}`];
}

/** Neighbouring steps of one kind run together. */
function stagesOf(steps: readonly RecipeStep[]): RecipeStep[][] {
  const stages: RecipeStep[][] = [];
  for (const step of steps) {
    if (stages.at(-1)?.[0]?.step.kind === step.step.kind) stages.at(-1)?.push(step);
    else stages.push([step]);
  }
  return stages;
}

function notesOn(recipe: Recipe, each: RecipeStep): string {
  const index = recipe.steps.indexOf(each);
  const next = recipe.steps[index + 1];
  const enough = each.step.kind === "item" ? next?.step.needs?.(next.options) : undefined;
  const notes = [
    ...optionsOfType(each.options, CollectionRef).flatMap(({ source, form }) =>
      typeof source === "object"
        ? []
        : [`reads ${source ?? (form.previous ? "the previous file" : "the input again")}`],
    ),
    ...(enough === undefined ? [] : [`stops after ${enough} items`]),
    ...(index < rowByRowCount(recipe) ? ["row by row, so a combined batch runs it on each file"] : []),
  ];
  return notes.length > 0 ? `: ${notes.join("; ")}` : "";
}

const UNLESS_INEXACT = "  unless an aggregate adds up quotients or computes with text, which only the file can show";

function largeFileLines(recipe: Recipe): string[] {
  if (needsNoInput(recipe)) return [];
  const division = divisionOfFile(recipe);
  if ("refusal" in division) {
    const most = `${limits.inputBytes / 1024 ** 3} GiB`;
    return [
      `On the stack, one function takes each file whole, up to ${most}. What keeps a larger one from running in parts:`,
      `  ${division.refusal}`,
    ];
  }
  const { steps, reduces } = division;
  const whereItRuns = (index: number): string => {
    if (index >= steps.length) return "once, on what the parts leave";
    return reduces && index === steps.length - 1 ? "reduces each part, then merges them" : "on each part";
  };
  return [
    "A CSV, TSV or NDJSON file that is too large for one function runs in parts:",
    ...recipe.steps.map(({ label }, index) => `  ${label}: ${whereItRuns(index)}`),
    ...(hasAggregates(division) ? [UNLESS_INEXACT] : []),
    ...(reduces ? [] : ["  the parts' results are put together in the bucket"]),
  ];
}

/** How a recipe will run, for people. */
export function explainPlan(recipe: Recipe): string {
  const settings = Object.entries(recipe.input).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  const read = `Read the input: ${[...settings, settings.length > 0 ? "the rest detected" : "format detected"].join(", ")}`;
  const stages = stagesOf(recipe.steps).flatMap((stage) => [
    stage[0]?.step.kind === "table" ? "In DuckDB, fused where they can be:" : "In JavaScript, as a stream of items:",
    ...stage.map((each) => `  ${each.label}${notesOn(recipe, each)}`),
  ]);
  const format = recipe.output.format ?? (needsNoInput(recipe) ? "json" : "the input's format");
  const lines = [
    needsNoInput(recipe) ? "No input is read" : read,
    ...columnsLine(recipe),
    ...stages,
    `Write the result as ${format}`,
    ...largeFileLines(recipe),
  ];
  return `${lines.join("\n")}\n`;
}
