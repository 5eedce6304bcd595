// The folders that `sluice test` runs: each has a recipe, an input and what is expected of them.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { inNameOrder } from "../../lib/engine/read/fetch.ts";
import { filesIn } from "../../lib/engine/read/neighbours.ts";
import { usageError } from "../exit.ts";

export interface TestCase {
  readonly folder: string;
  /** These are names in the folder. */
  readonly recipe: string;
  readonly inputs: readonly string[];
  readonly expected: readonly string[];
  /** What `previous: true` gets. */
  readonly previous?: string;
}

/** Holds the expected files of a recipe that splits its result. */
export const SPLIT_FOLDER = "expected";

/** Where each row that is set aside is, and why. It is compared when it is there. */
export const REJECTS_FILE = "expected-rejects.txt";

const RECIPE = /^recipe\.(ya?ml|json)$/;

export const isExpected = (name: string): boolean => name.startsWith("expected.");

function* casesUnder(folder: string): Generator<TestCase> {
  const files = inNameOrder(filesIn(folder));
  const recipe = files.find((name) => RECIPE.test(name));
  if (recipe !== undefined) {
    const inputs = files.filter((name) => name.startsWith("input."));
    const previous = files.find((name) => name.startsWith("previous."));
    yield { folder, recipe, inputs, expected: files.filter(isExpected), previous };
  }
  const inner = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  for (const name of inNameOrder(inner.map((entry) => entry.name))) {
    if (!name.startsWith(".") && name !== "node_modules") yield* casesUnder(join(folder, name));
  }
}

/** A folder with no test is an error, so that a slip in its name cannot pass. */
export function findCases(folders: readonly string[]): TestCase[] {
  return folders.flatMap((folder) => {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw usageError(`${folder} is not a folder`);
    const found = [...casesUnder(folder)];
    if (found.length === 0) throw usageError(`there is no folder with a recipe.yaml in ${folder}`);
    return found;
  });
}
