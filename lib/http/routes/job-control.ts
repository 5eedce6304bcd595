import * as z from "zod";
import { cancelJob } from "../../jobs/batch/cancel.ts";
import { stateOfJob } from "../../jobs/batch/progress.ts";
import { listStarted, listUnended } from "../../jobs/history/started-jobs.ts";
import { mapParallel } from "../../jobs/parallel.ts";
import { JOB_ENTRY } from "../../storage/history-keys.ts";
import { cursor, filter, limit, next, nextRoute } from "../paging.ts";
import { json } from "../reply.ts";
import { route } from "../route.ts";
import { jobParams } from "../schemas.ts";

/** Each job's state takes several requests of its own. */
const JOBS_AT_ONCE = 8;

const job = z.object({
  id: z.string(),
  recipe: z.string().optional().describe("Absent for an inline recipe."),
  trigger: z.enum(["job", "schedule"]),
  source: z.string(),
  mode: z.enum(["each", "combined"]),
  started: z.iso.datetime(),
  status: z.enum(["running", "ok", "partial", "failed"]),
  errorCode: z.string().optional(),
  progress: z.object({ stage: z.string(), done: z.int(), total: z.int().optional() }),
  href: z.string(),
});

export const getJobs = route(
  {
    key: "GET /jobs",
    operation: "listJobs",
    summary: "The jobs, running or ended.",
    query: z.strictObject({
      status: filter(z.literal("running", 'can only be "running"; GET /runs filters the jobs that have ended')),
      limit,
      after: cursor(JOB_ENTRY),
    }),
    answers: { 200: { description: "Last started first.", schema: z.object({ jobs: z.array(job), next }) } },
  },
  async ({ bucket }, { query }) => {
    const { entries, after } = await (query.status ? listUnended : listStarted)(bucket, query);
    const states = await mapParallel(entries, ({ id }) => stateOfJob(bucket, id), JOBS_AT_ONCE);
    const jobs = entries.flatMap((entry, index) => {
      const state = states[index];
      if (state === undefined) return [];
      const { report, progress } = state;
      const status = report?.status ?? "running";
      if (query.status && status !== query.status) return [];
      const href = `/jobs/${entry.id}`;
      return { ...entry, version: undefined, status, errorCode: report?.error?.code, progress, href };
    });
    return json(200, { jobs, next: nextRoute("/jobs", query, after) });
  },
);

export const deleteJob = route(
  {
    key: "DELETE /jobs/{id}",
    operation: "cancelJob",
    summary: "Cancel a job. It ends as failed, with the code `cancelled`.",
    params: jobParams,
    answers: { 200: { description: "Cancelled.", schema: z.object({ id: z.string(), href: z.string() }) } },
  },
  async (invocation, { params: { id } }) => {
    await cancelJob(invocation, id);
    return json(200, { id, href: `/jobs/${id}` });
  },
);
