// One large CSV file through the local stack, in ranges and whole, and what that comes to for 100 GB on AWS.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { JobFile, JobReport } from "../../lib/jobs/batch/job.ts";
import { cloudLimits } from "../../lib/jobs/limits.ts";
import { requireDocument, writeDocument } from "../../lib/storage/documents.ts";
import { jobFileFolder, REPORT, workKey } from "../../lib/storage/keys.ts";
import { upload } from "../../lib/storage/transfer.ts";
import { bundledWorker } from "../../local/bundled-worker.ts";
import { readYaml } from "../../local/service.ts";
import { type Stack, startStack } from "../../local/stack.ts";
import { execute } from "../../local/state-machine.ts";
import { orders } from "./data.ts";
import { JOBS } from "./jobs.ts";
import { table, times } from "./measure.ts";

/** About 1.5 GB, which these ranges cut into pieces of nearly the default size. */
const ROWS = Number(process.env.BENCH_RANGE_ROWS ?? 20_000_000);
const PARTS = 6;
const LIMIT_MB = 512;
const MB = 1024 ** 2;
const FILE = "orders.csv";
const WARM_UP_ROWS = 1_000;

/** List prices in us-east-1, in dollars, and the stack's defaults. docs/performance.md gives their sources. */
const AWS = {
  gbSecond: 0.0000166667,
  invocation: 0.2 / 1e6,
  write: 0.005 / 1000,
  read: 0.0004 / 1000,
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

interface Requests {
  reads: number;
  writes: number;
}

/** A run links its input into its own folder, so each file counts once. Files may vanish while they are listed. */
function bytesIn(folder: string): number {
  try {
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const stats = files.map(({ parentPath, name }) => statSync(join(parentPath, name), { throwIfNoEntry: false }));
    const sizes = new Map(stats.map((stat) => [stat?.ino, stat?.size ?? 0]));
    return [...sizes.values()].reduce((sum, size) => sum + size, 0);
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
      if (event.task === "runPart") spent.rangeTasks++;
      else spent.serialSeconds += seconds;
    }
  };
  let last: Promise<unknown> = Promise.resolve();
  return { spent, invoke: (event) => (last = last.catch(() => undefined).then(() => timed(event))) };
}

/** Gives what the job spent and its result, and frees the memory in which the local bucket holds its files. */
async function runJob(
  stack: Stack,
  id: string,
  { key, steps }: { key: string; steps: unknown[] },
  way: "whole" | "in ranges",
): Promise<Spent & { result: Buffer }> {
  const { bucket } = stack;
  const recipe = Buffer.from(JSON.stringify({ steps })).toString("base64");
  const startedAt = new Date().toISOString();
  const job = { version: 1, id, trigger: "job", source: key, mode: "each", recipe, startedAt } as const;
  await writeDocument(bucket, workKey(id, "job.json"), job);
  const { spent, invoke } = timedInvoker(stack);
  const file: JobFile = { index: 0, key, path: FILE, etag: "" };
  const whole = { task: "runFile", id, file };
  await (way === "whole" ? invoke(whole) : execute(readYaml("aws/batch.asl.yml"), { id }, { bucket, invoke }).result);

  const folder = jobFileFolder(id, FILE);
  const report = await requireDocument<JobReport>(bucket, folder + REPORT);
  const ranWhole = report.parts === undefined;
  if (report.status !== "ok" || ranWhole !== (way === "whole")) throw new Error(`${id}: ${JSON.stringify(report)}`);
  const result = (await bucket.read(`${folder}result.csv`))?.content as Buffer;
  const stored = [...(await bucket.list(`work/${id}/`)), ...(await bucket.list(`jobs/${id}/`))];
  for (const each of stored) await bucket.remove(each.key);
  return { ...spent, result };
}

/** The ranges' time goes with the bytes. The other stages' time and the requests go with the number of ranges. */
function calculated(spent: Spent, bytes: number, { reads, writes }: Requests): string[] {
  const byParts = Math.ceil(LARGE_BYTES / cloudLimits.cutting.partBytes) / PARTS;
  const rangeSeconds = ((spent.seconds - spent.serialSeconds) * LARGE_BYTES) / bytes;
  const serialSeconds = spent.serialSeconds * byParts;
  const forTime = (rangeSeconds + serialSeconds) * AWS.memoryGb * AWS.gbSecond;
  const forTasks = spent.rangeTasks * (AWS.invocation + TRANSITIONS_A_RANGE * AWS.transition);
  const forRequests = reads * AWS.read + writes * AWS.write;
  const count = (measured: number): string => Math.round(measured * byParts).toLocaleString("en-US");
  return [
    `${((rangeSeconds / AWS.width + serialSeconds) / 60).toFixed(1)} min`,
    `${count(spent.rangeTasks)} invocations, ${count(reads + writes)} to S3`,
    `$${(forTime + byParts * (forTasks + forRequests)).toFixed(2)}`,
  ];
}

export async function inRanges(): Promise<void> {
  const path = orders("csv", ROWS);
  const { size } = statSync(path);
  let requests: Requests = { reads: 0, writes: 0 };
  const stack = await startStack({
    worker: await bundledWorker(),
    sizes: { memoryMb: LIMIT_MB },
    partMb: (size + PARTS) / PARTS / MB,
    intercept({ method, url = "", headers }) {
      const isToS3 = headers.authorization?.includes("=batch/") && !headers["x-amz-target"];
      const isRead = /GET|HEAD/.test(method ?? "") && !url.includes("list-type");
      if (isToS3) requests[isRead ? "reads" : "writes"]++;
      return false;
    },
  });
  try {
    const key = `data/${FILE}`;
    await upload(stack.bucket, path, key, "text/csv");
    await upload(stack.bucket, orders("csv", WARM_UP_ROWS), `data/small/${FILE}`, "text/csv");
    const measured = ["Job", "Whole", "In ranges, summed", "Ratio", "Most disk"];
    const title = `${(size / 1e9).toFixed(2)} GB in ${PARTS} ranges`;
    const row = table(title, [...measured, "100 GB: time", "Requests", "Cost"]);
    for (const [index, name] of ["filter + derive", "group"].entries()) {
      const steps = JOBS[name]?.steps("") ?? [];
      await runJob(stack, `warm-${index}`, { key: `data/small/${FILE}`, steps }, "whole");
      const whole = await runJob(stack, `whole-${index}`, { key, steps }, "whole");
      requests = { reads: 0, writes: 0 };
      const cut = await runJob(stack, `cut-${index}`, { key, steps }, "in ranges");
      if (!whole.result.equals(cut.result)) throw new Error(`${name}: the results differ`);
      if (cut.diskMb > LIMIT_MB) throw new Error(`${name}: an invocation used ${cut.diskMb} MB of disk`);
      const seconds = [whole, cut].map((each) => `${each.seconds.toFixed(1)} s`);
      const disk = `${cut.diskMb.toFixed(0)} MB`;
      row([name, ...seconds, times(cut.seconds / whole.seconds), disk, ...calculated(cut, size, requests)]);
    }
  } finally {
    await stack.stop();
  }
}
