// Removes what `sluice smoke` left in the bucket.
import type { Bucket } from "../storage/bucket.ts";
import { claimKey, dataKey, inboxKey, jobFolder, outboxFolder, recipeKey, workFolder } from "../storage/keys.ts";
import { smokeNames } from "../storage/smoke-keys.ts";
import { SluiceError } from "../values/errors.ts";
import { cancelJob } from "./batch/cancel.ts";
import { keysOfRun, listRuns } from "./history/runs.ts";
import { keysOfStart, listStarted, type StartedJob } from "./history/started-jobs.ts";
import { mapParallel } from "./parallel.ts";
import type { Services } from "./services.ts";

/** A test makes a handful of runs and jobs, but a busy stack starts many others in its few minutes. */
const NEWEST = { limit: 1000 };

async function stopIfRunning(services: Services, { id }: StartedJob): Promise<void> {
  await cancelJob(services, id).catch((error: unknown) => {
    if (!(error instanceof SluiceError)) throw error;
  });
}

async function keysUnder(bucket: Bucket, folders: readonly string[]): Promise<string[]> {
  const listings = await mapParallel(folders, (folder) => bucket.list(folder));
  return listings.flat().map(({ key }) => key);
}

/** Gives the number of objects that there were. */
export async function removeSmokeTraces(services: Services, id: string): Promise<number> {
  const { bucket } = services;
  const { recipe, scheduled, dataFolder } = smokeNames(id);
  const recipes = [recipe, scheduled];
  const remove = (keys: readonly string[]): Promise<unknown> => mapParallel(keys, (key) => bucket.remove(key));

  // First, so that nothing new starts.
  const stored = await keysUnder(bucket, recipes.map(recipeKey));
  await remove(stored);
  const started = (await listStarted(bucket, NEWEST)).entries.filter((job) => recipes.includes(job.recipe ?? ""));
  await mapParallel(started, (job) => stopIfRunning(services, job));

  const pages = await mapParallel(recipes, (name) => listRuns(bucket, { recipe: name }, NEWEST));
  const runs = pages.flatMap(({ entries }) => entries);
  const jobs = new Set([...started.map((job) => job.id), ...runs.flatMap(({ job }) => job ?? [])]);
  const inbox = inboxKey(recipe, "");
  const uploads = await keysUnder(bucket, [inbox]);
  const files = await keysUnder(bucket, [
    ...uploads.flatMap((key) => [outboxFolder(key), claimKey(key)]),
    ...[...jobs].flatMap((job) => [jobFolder(job), workFolder(job)]),
    `${dataKey(dataFolder)}/`,
  ]);
  await remove(files);
  // Last, as a second attempt finds the rest by these.
  const entries = await keysUnder(bucket, [...runs.flatMap(keysOfRun), ...started.flatMap(keysOfStart)]);
  await remove([...uploads, ...entries]);
  return stored.length + files.length + uploads.length + entries.length;
}
