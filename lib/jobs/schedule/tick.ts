// Starts the jobs that schedules have made due.
import { nextSlot, type Schedule, scheduleOptions } from "../../recipe/schedule.ts";
import { readRecipeText } from "../../recipe/text.ts";
import type { Listed } from "../../storage/bucket.ts";
import { type Document, ignoreConflict, readDocument, writeDocument } from "../../storage/documents.ts";
import { RECIPE_NAME, SCHEDULES, slotJobId } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { isRecord } from "../../values/item.ts";
import { startJob } from "../batch/job.ts";
import { cloudLimits } from "../limits.ts";
import { mapParallel } from "../parallel.ts";
import { listRecipes, readRecipe } from "../recipes.ts";
import type { Services } from "../services.ts";

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** What a tick knows of a recipe, so that it reads only those that have changed. */
interface Entry {
  readonly name: string;
  readonly etag: string;
  readonly schedule?: Schedule;
  /** Every slot up to this time has been started. */
  readonly through: string;
}

interface Timetable extends Document {
  readonly recipes: readonly Entry[];
}

/** Only `schedule` is checked here: a recipe with a bad step gets a job whose report says so. */
async function readSchedule({ bucket, telemetry }: Services, name: string): Promise<Schedule | undefined> {
  try {
    const { value } = readRecipeText(await readRecipe(bucket, name));
    if (!isRecord(value) || value.schedule === undefined) return undefined;
    const { data } = scheduleOptions.safeParse(value.schedule);
    if (data && RECIPE_NAME.test(name)) return data;
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
  }
  telemetry.warn("a recipe cannot be scheduled, as its name, syntax or schedule is not valid", { recipe: name });
  return undefined;
}

async function entryOf(
  services: Services,
  recipe: Listed & { name: string },
  now: Date,
  known?: Entry,
): Promise<Entry> {
  const { name, etag, modified } = recipe;
  if (known?.etag === etag) return known;
  const schedule = await readSchedule(services, name);
  const isSameTimes = schedule?.cron === known?.schedule?.cron && schedule?.timezone === known?.schedule?.timezone;
  if (known && isSameTimes) return { ...known, etag, schedule };
  // New times count from the minute they were stored in; in a bucket that is older than the stack, from a day ago.
  const stored = Math.max(Math.min(modified.getTime(), now.getTime()), now.getTime() - DAY_MS);
  return { name, etag, schedule, through: new Date(stored - (stored % MINUTE_MS) - 1).toISOString() };
}

export function dueSlots(schedule: Pick<Schedule, "cron" | "timezone">, through: Date, now: Date): Date[] {
  const slots: Date[] = [];
  for (let slot = nextSlot(schedule, through); slot && slot <= now; slot = nextSlot(schedule, slot)) {
    if (slots.push(slot) === cloudLimits.slotsATick) break;
  }
  return slots;
}

/**
 * Gives the ids of the jobs that were due. A job's id comes from its slot and starting it twice does nothing, so ticks
 * may repeat or overlap; the timetable moves on only past slots that were started, so they may also fail or be missed.
 */
export async function tick(services: Services, now: Date): Promise<string[]> {
  const { bucket, telemetry } = services;
  const [recipes, stored] = await Promise.all([listRecipes(bucket), readDocument<Timetable>(bucket, SCHEDULES)]);
  const known = new Map(stored?.value.recipes.map((entry) => [entry.name, entry]));
  const started: string[] = [];
  const faults: unknown[] = [];
  const entries = await mapParallel(recipes, async (recipe) => {
    const { name } = recipe;
    let entry = known.get(name);
    try {
      entry = await entryOf(services, recipe, now, entry);
      if (entry.schedule === undefined) return entry;
      const { from: source, mode, onlyNew } = entry.schedule;
      for (const slot of dueSlots(entry.schedule, new Date(entry.through), now)) {
        const id = slotJobId(name, slot);
        await startJob(
          services,
          { id, trigger: "schedule", name, source, mode, onlyNew },
          await readRecipe(bucket, name),
        );
        started.push(id);
        entry = { ...entry, through: slot.toISOString() };
      }
    } catch (error) {
      telemetry.fault("a schedule will be tried again", error, { recipe: name });
      faults.push(error);
    }
    return entry;
  });
  const timetable: Timetable = { version: 1, recipes: entries.filter((entry) => entry !== undefined) };
  // With no recipes a new bucket stays empty, so that CloudFormation can delete it if the first deploy fails.
  if (JSON.stringify(timetable.recipes) !== JSON.stringify(stored?.value.recipes ?? [])) {
    await writeDocument(bucket, SCHEDULES, timetable, stored?.etag ?? null).catch(ignoreConflict);
  }
  if (faults.length > 0) throw faults[0];
  return started.sort();
}
