// `sluice smoke`: tries every way in which a stack runs a recipe, and removes what that left.
import { randomBytes, randomUUID } from "node:crypto";
import { join } from "node:path";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { messageOf, type SluiceError } from "../../../lib/values/errors.ts";
import { EXIT } from "../../exit.ts";
import { printable } from "../../text-table.ts";
import type { ApiFlags } from "../client/address.ts";
import { type Api, connect } from "../client/api.ts";
import { type Check, CHECKS, SETUP, type Trial } from "./checks.ts";
import { PatientApi } from "./new-bucket.ts";

interface SmokeFlags extends ApiFlags {
  readonly timeout: number;
  readonly keep?: boolean;
  readonly clean?: string;
}

const INTERRUPTED = 130;

/** These say what to do themselves, and the stack's logs know nothing of them. */
const NEVER_ARRIVED = ["refused", "unreachable", "no-credentials"];

const REACH: Check = {
  name: "reach the API",
  lookAt: "the http function's log.",
  run: async ({ api }) => void (await api.json("GET", "/runs?limit=1")),
};

const CLEAN: Check = {
  name: "clean up",
  lookAt: "the http function's log, and whether the bucket's policy or a permissions boundary denies deleting.",
  run: async ({ api, id }) => void (await api.json("DELETE", `/smoke/${encodeURIComponent(id)}`)),
};

async function passes({ name, lookAt, run }: Check, trial: Trial): Promise<boolean> {
  const started = Date.now();
  const verdict = (word: string): string =>
    `${word.padEnd(8)}${name} (${((Date.now() - started) / 1000).toFixed(1)} s)`;
  try {
    await run(trial);
    console.log(verdict("ok"));
    return true;
  } catch (error) {
    const advice = NEVER_ARRIVED.includes((error as SluiceError).code) ? [] : [`Look at ${lookAt}`];
    const lines = [printable(messageOf(error)), ...advice];
    console.log([verdict("FAILED"), ...lines].join("\n        "));
    return false;
  }
}

async function cleanUp(trial: Trial, flags: SmokeFlags): Promise<boolean> {
  const isClean = !flags.keep && (await passes(CLEAN, trial));
  if (!isClean) console.log(`To remove what is left: sluice smoke --clean ${trial.id}`);
  return isClean || Boolean(flags.keep);
}

async function tryAll(trial: Trial, flags: SmokeFlags): Promise<boolean> {
  if (!(await passes(REACH, trial))) return false;
  const onInterrupt = (): void => void cleanUp(trial, flags).finally(() => process.exit(INTERRUPTED));
  process.once("SIGINT", onInterrupt);
  const isSetUp = await passes(SETUP, trial);
  // Side by side, as the schedule alone takes a minute.
  const verdicts = isSetUp ? await Promise.all(CHECKS.map((check) => passes(check, trial))) : [false];
  process.off("SIGINT", onInterrupt);
  const isClean = await cleanUp(trial, flags);
  return isClean && !verdicts.includes(false);
}

function trialOn(api: Api, folder: string, flags: SmokeFlags): Trial {
  const patience = { deadline: Date.now() + 1000 * flags.timeout };
  return {
    api: new PatientApi(api, patience),
    id: flags.clean ?? randomBytes(6).toString("hex"),
    patience,
    tempPath: () => join(folder, randomUUID()),
  };
}

export async function smokeCommand(flags: SmokeFlags): Promise<void> {
  const api = await connect(flags);
  const hasPassed = await inTempFolder(async (folder) => {
    const trial = trialOn(api, folder, flags);
    if (flags.clean !== undefined) return passes(CLEAN, trial);
    console.log(`Smoke test ${trial.id} of ${api.address}. It waits for a schedule, so allow two minutes.`);
    const isSound = await tryAll(trial, flags);
    console.log(isSound ? "The stack works." : "The stack does not work as it should.");
    return isSound;
  });
  process.exitCode = hasPassed ? EXIT.ok : EXIT.failed;
}
