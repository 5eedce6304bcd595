// A run over a request's own data.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Outcome, RunSetting } from "../engine/request.ts";
import { runRecipe } from "../engine/run.ts";
import { announce } from "../jobs/run/announce.ts";
import { attempt } from "../jobs/run/attempt.ts";
import { settingFor } from "../jobs/run/inputs.ts";
import type { Invocation } from "../jobs/services.ts";
import { parseRecipe } from "../recipe/parse.ts";
import type { Recipe } from "../recipe/recipe.ts";

const ANNOUNCE_MS = 2000;

export interface GivenFile {
  readonly name: string;
  readonly content: string | Buffer;
}

/** Reading a recipe is under the limits too, as its options and a user's own step can take any time. */
export function recipeFrom({ guard, steps }: Invocation, source: Parameters<typeof parseRecipe>[0]): Promise<Recipe> {
  return guard.run("recipe", async () => parseRecipe(source, { steps }));
}

export function runGiven(
  invocation: Invocation,
  folder: string,
  recipe: Recipe,
  file: GivenFile | undefined,
  wanted: Pick<RunSetting, "to" | "splitInto">,
): Promise<Outcome> {
  const path = join(folder, "given");
  if (file) writeFileSync(path, file.content);
  const request = { ...settingFor(invocation, folder), input: file && { path, name: file.name }, ...wanted };
  return attempt(invocation, "run", () => runRecipe(recipe, request));
}

/** The caller is waiting for the result itself, so an event that cannot be sent does not cost them that. */
export async function tryToAnnounce(...given: Parameters<typeof announce>): Promise<void> {
  const sent = new AbortController();
  const late = sleep(ANNOUNCE_MS, undefined, sent).then(() => Promise.reject(new Error("EventBridge is slow")));
  await Promise.race([announce(...given), late])
    .catch((error: unknown) => given[0].telemetry.fault("an event was not sent", error))
    .finally(() => sent.abort());
}
