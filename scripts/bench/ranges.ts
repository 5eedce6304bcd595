// One large CSV file through the local stack, in ranges and whole, and what that comes to for 100 GB on AWS.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { JobFile, JobReport } from "../../lib/jobs/batch/job.ts";
import { cloudLimits } from "../../lib/jobs/limits.ts";
import { requireDocument, writeDocument } from "../../lib/storage/documents.ts";
import { jobFileFolder, REPORT, workKey } from "../../lib/storage/keys.ts";
import { upload } from "../../lib/storage/transfer.ts";
import { readYaml } from "../../local/service.ts";
import { type Stack, startStack } from "../../local/stack.ts";
import { execute } from "../../local/state-machine.ts";
import { orders } from "./data.ts";
import { JOBS } from "./jobs.ts";
import { table, times } from "./measure.ts";

/** About 1.5 GB. */
const ROWS = Number(process.env.BENCH_RANGE_ROWS ?? 20_000_000);
const PARTS = 12;
const LIMIT_MB = 512;
const MB = 1024 ** 2;
const KEY = "data/orders.csv";

/** List prices in us-east-1, in dollars, and the stack's defaults. */
const AWS = {
  gbSecond: 0.0000166667,
  put: 0.005 / 1000,
  get: 0.0004 / 1000,
  transition: 0.025 / 1000,
  memoryGb: 3008 / 1024,
  width: 20,
};
/** A child execution is started, runs its task and ends. */
const TRANSITIONS_A_RANGE = 4;
const LARGE_BYTES = 100e9;

interface Spent {
  seconds: number;
  /** Of those, in tasks that are not a range's. */
  serialSeconds: number;
  rangeTasks: number;
  diskMb: number;
}

function bytesIn(folder: string): number {
  try {
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const stats = files.map(({ parentPath, name }) => statSync(join(parentPath, name), { throwIfNoEntry: false }));
    // A run links its input into its own folder.
    return [...new Map(stats.map((stat) => [stat?.ino, stat?.size ?? 0])).values()].reduce(
      (sum, size) => sum + size,
      0,
    );
  } catch {
    return 0;
  }
}

/** Invokes the batch function one call at a time, so that each has the machine to itself. */
function timedInvoker(stack: Stack): { spent: Spent; invoke(event: { task: string }): Promise<unknown> } {
  const spent = { seconds: 0, serialSeconds: 0, rangeTasks: 0, diskMb: 0 };
  const scratch = stack.environment.SLUICE_SCRATCH as string;
  const timed = async (event: { task: string }): Promise<unknown> => {
    const watch = setInterval(() => (spent.diskMb = Math.max(spent.diskMb, bytesIn(scratch) / MB)), 50);
    const started = performance.now();
    try {
      return await stack.invoke("batch", event);
    } finally {
      clearInterval(watch);
      const seconds = (performance.now() - started) / 1000;
      spent.seconds += seconds;
      if (process.env.DBG) console.log(event.task, seconds.toFixed(2));
      if (event.task === "runPart") spent.rangeTasks++;
      else spent.serialSeconds += seconds;
    }
  };
  let last: Promise<unknown> = Promise.resolve();
  return { spent, invoke: (event) => (last = last.catch(() => undefined).then(() => timed(event))) };
}

async function runJob(
  stack: Stack,
  id: string,
  steps: unknown[],
  isCut: boolean,
): Promise<Spent & { report: JobReport }> {
  const { bucket } = stack;
  const recipe = Buffer.from(JSON.stringify({ steps })).toString("base64");
  const job = {
    version: 1,
    id,
    trigger: "job",
    source: KEY,
    mode: "each",
    recipe,
    startedAt: new Date().toISOString(),
  } as const;
  await writeDocument(bucket, workKey(id, "job.json"), job);
  const { spent, invoke } = timedInvoker(stack);
  const file: JobFile = { index: 0, key: KEY, path: "orders.csv", etag: "" };
  const whole = { task: "runFile", id, file };
  await (isCut ? execute(readYaml("aws/batch.asl.yml"), { id }, { bucket, invoke }).result : invoke(whole));
  const report = await requireDocument<JobReport>(bucket, jobFileFolder(id, file.path) + REPORT);
  if (report.status !== "ok" || isCut !== (report.parts !== undefined))
    throw new Error(`${id}: ${JSON.stringify(report)}`);
  return { ...spent, report };
}

/** Gives the result, and frees the memory in which the local bucket holds the job's files. */
async function takeResult({ bucket }: Stack, id: string): Promise<Buffer> {
  const found = await bucket.read(`${jobFileFolder(id, "orders.csv")}result.csv`);
  for (const { key } of [...(await bucket.list(`work/${id}/`)), ...(await bucket.list(`jobs/${id}/`))])
    await bucket.remove(key);
  return (found as NonNullable<typeof found>).content;
}

/** The time goes with the bytes, and the requests with the ranges. */
function calculated(spent: Spent, bytes: number, parts: number, requests: { get: number; put: number }): string[] {
  const largeParts = Math.ceil(LARGE_BYTES / cloudLimits.cutting.partBytes);
  const byParts = largeParts / parts;
  const rangeSeconds = ((spent.seconds - spent.serialSeconds) * LARGE_BYTES) / bytes;
  const serialSeconds = spent.serialSeconds * byParts;
  const dollars =
    (rangeSeconds + serialSeconds) * AWS.memoryGb * AWS.gbSecond +
    byParts *
      (requests.get * AWS.get + requests.put * AWS.put + spent.rangeTasks * TRANSITIONS_A_RANGE * AWS.transition);
  const count = (measured: number): string => Math.round(measured * byParts).toLocaleString("en-US");
  return [
    `${((rangeSeconds / AWS.width + serialSeconds) / 60).toFixed(0)} min`,
    `${count(spent.rangeTasks)} invocations, ${count(requests.get + requests.put)} to S3`,
    `$${dollars.toFixed(2)}`,
  ];
}

export async function inRanges(): Promise<void> {
  const path = orders("csv", ROWS);
  const { size } = statSync(path);
  const requests = { get: 0, put: 0 };
  const stack = await startStack({
    worker: new URL("../../local/worker.ts", import.meta.url),
    sizes: { memoryMb: LIMIT_MB },
    partMb: (size + PARTS) / PARTS / MB,
    intercept({ method, url = "", headers }) {
      const isRead = /GET|HEAD/.test(method ?? "") && !url.includes("list-type");
      if (headers.authorization?.includes("=batch/") && !headers["x-amz-target"]) requests[isRead ? "get" : "put"]++;
      return false;
    },
  });
  try {
    await upload(stack.bucket, path, KEY, "text/csv");
    const measured = ["Job", "Whole", "In ranges, summed", "Ratio", "Most disk"];
    const row = table(`${(size / 1e9).toFixed(2)} GB in ${PARTS} ranges`, [
      ...measured,
      "100 GB: time",
      "Requests",
      "Cost",
    ]);
    await runJob(stack, "warm", [{ filter: "false" }], false);
    for (const [index, name] of ["filter + derive", "group"].entries()) {
      const steps = JOBS[name]?.steps("") ?? [];
      const whole = await runJob(stack, `whole-${index}`, steps, false);
      const expected = await takeResult(stack, `whole-${index}`);
      Object.assign(requests, { get: 0, put: 0 });
      const cut = await runJob(stack, `cut-${index}`, steps, true);
      if (!expected.equals(await takeResult(stack, `cut-${index}`))) throw new Error(`${name}: the results differ`);
      if (cut.diskMb > LIMIT_MB) throw new Error(`${name}: an invocation used ${cut.diskMb} MB of disk`);
      const seconds = [whole, cut].map((each) => `${each.seconds.toFixed(1)} s`);
      row([
        name,
        ...seconds,
        times(cut.seconds / whole.seconds),
        `${cut.diskMb.toFixed(0)} MB`,
        ...calculated(cut, size, PARTS, requests),
      ]);
    }
  } finally {
    await stack.stop();
  }
}
