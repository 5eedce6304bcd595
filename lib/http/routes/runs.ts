import * as z from "zod";
import { outputsOf } from "../../jobs/history/outputs.ts";
import { listRuns, readRun, type Run, STATUSES } from "../../jobs/history/runs.ts";
import { predicate } from "../../steps/option-errors.ts";
import { RUN_ID } from "../../storage/history-keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { withLinks } from "../links.ts";
import { cursor, filter, limit, next, nextRoute } from "../paging.ts";
import { json } from "../reply.ts";
import { route } from "../route.ts";
import { links, recipeName, report } from "../schemas.ts";

const run = z.object({
  id: z.string(),
  recipe: z.string().optional().describe("Absent for an inline recipe."),
  trigger: z.enum(["upload", "http", "job", "schedule"]),
  source: z.string().optional().describe("The key or prefix that was read."),
  job: z.string().optional(),
  mode: z.enum(["each", "combined"]).optional(),
  status: report.shape.status,
  errorCode: z.string().optional(),
  rows: report.shape.rows,
  warnings: z.int(),
  durationMs: z.number(),
  finished: z.iso.datetime(),
  href: z.string().describe("The route of its report and files."),
});

function shown(entry: Run): object {
  return { ...entry, version: undefined, href: `/runs/${entry.id}` };
}

export const getRuns = route(
  {
    key: "GET /runs",
    operation: "listRuns",
    summary: "The runs that have ended.",
    query: z.strictObject({
      recipe: filter(recipeName),
      status: filter(z.enum(STATUSES)),
      limit,
      after: cursor(RUN_ID),
    }),
    answers: { 200: { description: "Newest first.", schema: z.object({ runs: z.array(run), next }) } },
  },
  async ({ bucket }, { query }) => {
    const { entries, after } = await listRuns(bucket, query, query);
    return json(200, { runs: entries.map(shown), next: nextRoute("/runs", query, after) });
  },
);

const opened = run.extend({
  files: z
    .enum(["kept", "replaced", "none"])
    .describe("`replaced` by a later run of the same upload; `none` if they were never stored, or have expired."),
  report: report.optional(),
  links: links.optional(),
});

export const getRun = route(
  {
    key: "GET /runs/{id}",
    operation: "getRun",
    summary: "One run, with its report and files while they are kept.",
    params: z.object({ id: z.string().regex(RUN_ID, predicate("is not a run's id")) }),
    answers: { 200: { description: "The run.", schema: opened } },
  },
  async ({ bucket }, { params: { id } }) => {
    const entry = await readRun(bucket, id);
    if (entry === undefined) throw new SluiceError("not-found", `no run ${JSON.stringify(id)}`);
    const outputs = await outputsOf(bucket, entry);
    const kept = outputs.files === "kept" ? await withLinks(bucket, outputs.folder, outputs.report) : {};
    return json(200, { ...shown(entry), files: outputs.files, ...kept });
  },
);
