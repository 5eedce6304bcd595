// Runs a recipe in this process, as the command line would.
import { readFileSync } from "node:fs";
import { fileOf, inTempFolder } from "../../lib/engine/in-memory.ts";
import { runRecipe } from "../../lib/engine/run.ts";
import { outputFormatOfName } from "../../lib/formats/media.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { SluiceError } from "../../lib/values/errors.ts";

/** An input given as a file's text or bytes. */
export const file = (name, content) => ({ name, content });
export const csv = (content) => file("in.csv", content);

/**
 * `recipe` is a list of steps, a recipe object or YAML. `input` is a list of items, `file(…)`, `{ path }` or undefined.
 * `options` are `to` (JSON by default), `collections` (name to input), `steps` (own steps), `memoryMb` and `deadline`.
 * Gives `{ report, rejects, bytes, text, items }`; a failed run has no result, and a bad recipe throws.
 */
export function runFull(recipe, input, { to = "json", collections = {}, steps, ...setting } = {}) {
  return inTempFolder(async (folder) => {
    const parsed = parseRecipe(Array.isArray(recipe) ? { steps: recipe } : recipe, { steps });
    const fetchCollection = async (name) => {
      if (!Object.hasOwn(collections, name)) throw new SluiceError("missing-collection", `no collection "${name}"`);
      return (await fileOf(collections[name], folder)).path;
    };
    const given = input === undefined ? undefined : await fileOf(input, folder);
    const request = { folder, input: given, to: outputFormatOfName(to), fetchCollection, ...setting };
    const { report, result, rejectsPath } = await runRecipe(parsed, request);
    const bytes = result && readFileSync(result.path);
    const text = bytes?.toString();
    const lines = rejectsPath ? readFileSync(rejectsPath, "utf8").trimEnd().split("\n") : [];
    const items = to === "json" && text !== undefined ? JSON.parse(text) : undefined;
    return { report, rejects: lines.map((line) => JSON.parse(line)), bytes, text, items };
  });
}

async function succeeded(recipe, input, options) {
  const outcome = await runFull(recipe, input, options);
  if (outcome.report.error) throw new Error(outcome.report.error.message);
  return outcome;
}

/** The result's items. A failed run throws its message. */
export const runItems = async (recipe, input, options) => (await succeeded(recipe, input, options)).items;

/** The result as text in the format `to`. A failed run throws its message. */
export const runText = async (recipe, input, to, options) => (await succeeded(recipe, input, { ...options, to })).text;
