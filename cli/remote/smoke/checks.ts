// What a smoke test tries. Each check compares what the stack made with what it must be.
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import type { Ended, RunsPage, Ticket } from "../../../lib/http/replies.ts";
import { cloudLimits } from "../../../lib/jobs/limits.ts";
import { slotJobId } from "../../../lib/storage/keys.ts";
import { smokeNames } from "../../../lib/storage/smoke-keys.ts";
import { type Api, unlessAbsent } from "../client/api.ts";
import { putFile } from "../client/transfer.ts";
import { jobEnded, type Patience, until, uploadEnded } from "../client/wait.ts";
import { storeFile } from "../folder/stored.ts";
import { getWhenVisible } from "./new-bucket.ts";

export interface Trial {
  readonly api: Api;
  readonly id: string;
  readonly patience: Patience;
  /** A path for a new temporary file. */
  tempPath(): string;
}

export interface Check {
  readonly name: string;
  /** Where the cause of a failure is likely to be. */
  readonly lookAt: string;
  run(trial: Trial): Promise<void>;
}

const STEPS = [{ cast: { qty: "integer" } }, { sort: "qty" }];
const FIRST = { input: "zip,qty\n00502,4\n00501,1\n", result: "zip,qty\n00501,1\n00502,4\n" };
const SECOND = { input: "zip,qty\n10002,3\n10001,2\n", result: "zip,qty\n10001,2\n10002,3\n" };
const BOTH = "zip,qty\n00501,1\n10001,2\n10002,3\n00502,4\n";
/** It has the characters that S3's events and a signature each encode in their own way. */
const UPLOAD_PATH = "smoke test+é.csv";
/** A slot must not fall before the minute in which its recipe is stored. */
const SLOT_AHEAD_MS = 15_000;

const sourceOf = (id: string): string => `data/${smokeNames(id).dataFolder}/`;

function fileWith(trial: Trial, content: string): string {
  const path = trial.tempPath();
  writeFileSync(path, content);
  return path;
}

function expectText(found: string, expected: string): void {
  const start = (text: string): string => JSON.stringify(text.slice(0, 80));
  if (found !== expected) throw new Error(`the result is ${start(found)}, and should be ${start(expected)}`);
}

function expectOk({ report }: Ended): void {
  const error = report.error ?? report.failures?.[0]?.error;
  if (error) throw new Error(`the run failed with ${error.code}: ${error.message}`);
}

async function expectResult(trial: Trial, link: string | undefined, expected: string): Promise<void> {
  if (link === undefined) throw new Error("the run has no result");
  const path = trial.tempPath();
  await getWhenVisible(link, path, trial.patience);
  expectText(readFileSync(path, "utf8"), expected);
}

/** The entry is the last thing that a run stores, so after it nothing is added behind the cleaning. */
async function expectInHistory({ api, patience }: Trial, recipe: string, { report }: Ended): Promise<void> {
  await until("the run to enter the history", patience, async () => {
    const { runs } = await api.json<RunsPage>("GET", `/runs?recipe=${recipe}`);
    return runs.find(({ finished }) => finished === report.finished);
  });
}

async function expectRun(trial: Trial, recipe: string, ended: Ended, result?: string): Promise<void> {
  expectOk(ended);
  if (result !== undefined) await expectResult(trial, ended.links.result, result);
  await expectInHistory(trial, recipe, ended);
}

async function runJob(trial: Trial, mode: "each" | "combined"): Promise<void> {
  const { api, id, patience } = trial;
  const { recipe } = smokeNames(id);
  const job = await api.json<{ id: string }>("POST", "/jobs", { recipe, source: sourceOf(id), mode });
  const ended = await jobEnded(api, job.id, patience);
  await expectRun(trial, recipe, ended, mode === "combined" ? BOTH : undefined);
  if (mode === "combined") return;
  await expectResult(trial, ended.files?.[0]?.links.result, FIRST.result);
  await expectResult(trial, ended.files?.[1]?.links.result, SECOND.result);
}

async function tryRequest({ api, id }: Trial): Promise<void> {
  const route = `/recipes/${smokeNames(id).recipe}/run?filename=a+b.csv`;
  expectText(await (await api.request("POST", route, Buffer.from(FIRST.input))).text(), FIRST.result);
}

async function tryLargeReply(trial: Trial): Promise<void> {
  const row = `${"x".repeat(997)},1\n`;
  const large = `zip,qty\n${row.repeat(Math.ceil(cloudLimits.replyBytes / row.length))}`;
  const route = `/recipes/${smokeNames(trial.id).recipe}/run?redirect=false&format=csv`;
  const { links } = await trial.api.json<Ended>("POST", route, gzipSync(large));
  await expectResult(trial, links.result, large);
}

async function tryUpload(trial: Trial): Promise<void> {
  const { api, id, patience } = trial;
  const upload = { recipe: smokeNames(id).recipe, path: UPLOAD_PATH };
  const { url, outbox } = await api.json<Ticket>("POST", "/uploads", upload);
  await putFile(url, fileWith(trial, FIRST.input));
  const first = await uploadEnded(api, outbox, patience);
  await expectRun(trial, upload.recipe, first, FIRST.result);
  await api.json("POST", "/reruns", upload);
  const second = await uploadEnded(api, outbox, patience, ({ finished }) => finished === first.report.finished);
  await expectRun(trial, upload.recipe, second, FIRST.result);
}

async function trySchedule(trial: Trial): Promise<void> {
  const { api, id, patience } = trial;
  const { scheduled } = smokeNames(id);
  // By the stack's clock, as this machine's may be off.
  const now = (await api.request("GET", "/recipes")).headers.get("date");
  const slot = new Date((now ? Date.parse(now) : Date.now()) + SLOT_AHEAD_MS);
  const cron = `${slot.getUTCMinutes()} ${slot.getUTCHours()} ${slot.getUTCDate()} ${slot.getUTCMonth() + 1} *`;
  const schedule = { cron, from: sourceOf(id), mode: "combined" };
  await api.json("PUT", `/recipes/${scheduled}`, { steps: STEPS, schedule });
  const job = slotJobId(scheduled, slot);
  await until(`job ${job} to begin`, patience, () => api.json("GET", `/jobs/${job}`).catch(unlessAbsent));
  await expectRun(trial, scheduled, await jobEnded(api, job, patience), BOTH);
}

const JOB_PLACES =
  "the execution of the state machine <stack>-batch that has the job's id, then the batch function's log. " +
  "A throttled function means that the account's concurrency is too low.";

/** All others need this one. */
export const SETUP: Check = {
  name: "store a recipe and data",
  lookAt: "the http function's log. If the bucket refused, its policy and its KMS key's.",
  async run(trial) {
    const { recipe, dataFolder } = smokeNames(trial.id);
    await trial.api.json("PUT", `/recipes/${recipe}`, { steps: STEPS });
    await storeFile(trial.api, `${dataFolder}/1.csv`, fileWith(trial, FIRST.input));
    await storeFile(trial.api, `${dataFolder}/2.csv`, fileWith(trial, SECOND.input));
  },
};

export const CHECKS: readonly Check[] = [
  {
    name: "request",
    lookAt: "the http function's log. If DuckDB does not load there, the zip was built for another architecture.",
    run: tryRequest,
  },
  {
    name: "large reply",
    lookAt: "the http function's log, and whether the bucket's policy allows presigned links from this network.",
    run: tryLargeReply,
  },
  {
    name: "upload and rerun",
    lookAt:
      "the queue <stack>-uploads, then the upload function's log. If no message came, the bucket does not send its " +
      "events: an existing bucket needs EventBridge notifications turned on.",
    run: tryUpload,
  },
  { name: "batch, each", lookAt: JOB_PLACES, run: (trial) => runJob(trial, "each") },
  { name: "batch, combined", lookAt: JOB_PLACES, run: (trial) => runJob(trial, "combined") },
  {
    name: "schedule",
    lookAt: `the schedule function's log and its EventBridge rule, if no job began. Otherwise ${JOB_PLACES}`,
    run: trySchedule,
  },
];
