import { Cron } from "croner";
import * as z from "zod";
import { didYouMean, messageOf } from "../values/errors.ts";

/** The first time after `after` that a cron expression names, or null when there is none. */
export function nextSlot({ cron, timezone }: { cron: string; timezone: string }, after: Date): Date | null {
  return new Cron(cron, { timezone, mode: "5-part" }).nextRun(after);
}

function cronProblem(cron: string): string | undefined {
  const fields = cron.trim().split(/\s+/).length;
  // Croner would take text with a colon for a date to run once at.
  if (cron.includes(":") || (fields !== 5 && !cron.startsWith("@"))) {
    return 'does not have the five fields minute, hour, day, month and weekday, as "0 6 * * *" has';
  }
  try {
    return nextSlot({ cron, timezone: "UTC" }, new Date()) ? undefined : "names a day that never comes";
  } catch (error) {
    return `cannot be read: ${messageOf(error).replace(/^CronPattern: /, "")}`;
  }
}

function zoneProblem(timeZone: string): string | undefined {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return undefined;
  } catch {
    const hint = didYouMean(timeZone, Intl.supportedValuesOf("timeZone"));
    return `is not an IANA time zone${hint || ", such as Europe/Paris"}`;
  }
}

function sourceProblem(source: string): string | undefined {
  if (!source.startsWith("data/")) return "is not under data/; give a key or prefix such as data/orders/";
  if (source.split("/").some((part) => part === "." || part === "..")) return 'has "." or ".." as a folder';
  if (/[\p{Cc}\p{Cs}]/u.test(source)) return "has a control character";
  return Buffer.byteLength(source) > 1023 ? "is longer than a key can be" : undefined;
}

function checkedText(problemOf: (text: string) => string | undefined): z.ZodString {
  return z.string().superRefine((text, context) => {
    const problem = problemOf(text);
    if (problem) context.addIssue({ code: "custom", message: `${JSON.stringify(text)} ${problem}` });
  });
}

export const batchSource = checkedText(sourceProblem).describe("The key or prefix under data/ to read.");

export const batchMode = z
  .enum(["each", "combined"])
  .default("each")
  .describe("A result for each file, or one for them all.");

/** A recipe's `schedule`. */
export const scheduleOptions = z.strictObject({
  cron: checkedText(cronProblem).describe("Five fields: minute, hour, day, month, weekday."),
  timezone: checkedText(zoneProblem).default("UTC").describe("An IANA time zone, such as Europe/Paris."),
  from: batchSource,
  mode: batchMode,
  onlyNew: z.boolean().default(false).describe("Take only the files that no earlier slot has processed."),
  minFiles: z.int().nonnegative().optional().describe("A slot that finds fewer files than this fails."),
});

export type Schedule = z.output<typeof scheduleOptions>;
