// `sluice runs` and `sluice cancel`.
import type { JobsPage, JobState, ListedJob, ListedRun, OpenedRun, RunsPage } from "../../lib/http/replies.ts";
import { RUN_ID, runId } from "../../lib/storage/history-keys.ts";
import { JOB_ID } from "../../lib/storage/keys.ts";
import { SluiceError } from "../../lib/values/errors.ts";
import type { ItemRecord } from "../../lib/values/item.ts";
import { usageError } from "../exit.ts";
import { say } from "../tell.ts";
import { printable, textTable } from "../text-table.ts";
import type { ApiFlags } from "./client/address.ts";
import { type Api, connect, unlessAbsent } from "./client/api.ts";
import { checkDestinations, collect, type Destinations } from "./collect.ts";

interface RunsFlags extends ApiFlags, Destinations {
  readonly recipe?: string;
  readonly status?: string;
  readonly limit: number;
  readonly json?: boolean;
}

const PAGE = 200;

const NO_FILES = {
  replaced: "A later run of this upload has replaced its files.",
  none: "It has no stored files: they went to its caller, or have expired.",
};

/** In this machine's time zone, as 2027-03-01 06:00:12. */
const localTime = (time: string): string => new Date(time).toLocaleString("sv-SE");
const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

async function runOfJob(api: Api, id: string): Promise<string> {
  const job = JOB_ID.test(id) ? await api.json<JobState>("GET", `/jobs/${id}`).catch(unlessAbsent) : undefined;
  if (job === undefined) throw usageError(`there is no run or job ${JSON.stringify(id)}. \`sluice runs\` lists them`);
  if (job.report?.finished) return runId(job.report.finished, id);
  const running = `job ${id} is still running. \`sluice runs\` shows its progress, and \`sluice cancel\` stops it`;
  const unlisted = `job ${id} is not in the history under that id. GET /jobs/${id} has its report`;
  throw new SluiceError("not-found", job.report ? unlisted : running);
}

/** `id` is a run's, or a job's. */
export async function openRun(api: Api, id: string): Promise<OpenedRun> {
  return api.json("GET", `/runs/${RUN_ID.test(id) ? id : await runOfJob(api, id)}`);
}

async function endedRuns(api: Api, { recipe = "", status = "", limit }: RunsFlags): Promise<ListedRun[]> {
  const runs: ListedRun[] = [];
  let route: string | undefined = `/runs?${new URLSearchParams({ recipe, status, limit: `${Math.min(limit, PAGE)}` })}`;
  while (route !== undefined && runs.length < limit) {
    const page: RunsPage = await api.json("GET", route);
    runs.push(...page.runs);
    route = page.next;
  }
  return runs.slice(0, limit);
}

async function runningJobs(api: Api, { recipe }: RunsFlags): Promise<ListedJob[]> {
  const jobs: ListedJob[] = [];
  for (let route: string | undefined = "/jobs?status=running"; route !== undefined;) {
    const page: JobsPage = await api.json("GET", route);
    jobs.push(...page.jobs.filter((job) => recipe === undefined || job.recipe === recipe));
    route = page.next;
  }
  return jobs;
}

function rowOfRun({ id, finished, recipe = "", trigger, source = "", status, errorCode, rows }: ListedRun): ItemRecord {
  const outcome = errorCode ? `${status}: ${errorCode}` : status;
  const counts = { in: rows.in, out: rows.out, rejected: rows.rejected };
  return { run: id, finished: localTime(finished), recipe, trigger, status: outcome, ...counts, source };
}

function rowOfJob({ id, started, recipe = "", source = "", progress: { stage, done, total } }: ListedJob): ItemRecord {
  const progress = total === undefined ? stage : `${stage}, ${done} of ${total}`;
  return { "running job": id, started: localTime(started), recipe, progress, source };
}

async function list(api: Api, flags: RunsFlags): Promise<void> {
  if (flags.output ?? flags.report ?? flags.rejects) throw usageError("give the id of the run whose files you want");
  if (flags.limit < 1) throw usageError("--limit must be at least 1");
  const runs = flags.status === "running" ? [] : await endedRuns(api, flags);
  const jobs = (flags.status ?? "running") === "running" ? await runningJobs(api, flags) : [];
  if (flags.json) return printJson({ runs, running: jobs });
  const tables = [textTable(jobs.map(rowOfJob)), textTable(runs.map(rowOfRun))].filter((table) => table !== "");
  if (tables.length === 0) say("no runs");
  process.stdout.write(tables.join("\n"));
}

function describe(run: OpenedRun): string {
  const { rows } = run;
  const facts = {
    run: run.id,
    recipe: run.recipe ?? "(inline)",
    trigger: run.trigger,
    source: run.source,
    job: run.job,
    finished: `${localTime(run.finished)}, after ${(run.durationMs / 1000).toFixed(1)} s`,
    status: run.errorCode ? `${run.status}: ${run.errorCode}` : run.status,
    rows: `${rows.in} in, ${rows.out} out, ${rows.rejected} set aside`,
    files: run.report?.outputs.map(({ name }) => name).join(", "),
  };
  return Object.entries(facts)
    .flatMap(([name, value]) => (value ? `${name.padEnd(10)}${printable(value)}` : []))
    .join("\n");
}

async function show(api: Api, id: string, flags: RunsFlags): Promise<void> {
  checkDestinations(flags);
  const run = await openRun(api, id);
  const { report, links = {}, files } = run;
  const isFetching = (flags.output ?? flags.report ?? flags.rejects) !== undefined;
  if (!isFetching && flags.json) return printJson(run);
  if (!isFetching) console.log(describe(run));
  if (files !== "kept" && isFetching)
    throw new SluiceError("not-found", `run ${id} cannot be fetched. ${NO_FILES[files]}`);
  if (files !== "kept") say(NO_FILES[files]);
  if (flags.output && run.mode === "each") {
    throw usageError(`this job has a result for each file, under jobs/${run.job}/files/. \`sluice ui\` lists them`);
  }
  if (report) await collect({ report, links }, flags);
  // Looking at a failed run is no failure.
  if (!isFetching) process.exitCode = 0;
}

export async function runsCommand(id: string | undefined, flags: RunsFlags): Promise<void> {
  const api = await connect(flags);
  await (id === undefined ? list(api, flags) : show(api, id, flags));
}

export async function cancelCommand(job: string, flags: ApiFlags): Promise<void> {
  await (await connect(flags)).request("DELETE", `/jobs/${encodeURIComponent(job)}`);
  say(`cancelled job ${job}`);
}
