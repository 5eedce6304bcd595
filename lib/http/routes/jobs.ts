import { randomUUID } from "node:crypto";
import * as z from "zod";
import { startJob } from "../../jobs/batch/job.ts";
import { stateOfJob } from "../../jobs/batch/progress.ts";
import { batchMode, batchSource } from "../../recipe/schedule.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { fileNameOf, fitsIn, JOB_ID, jobFileFolder, jobFilesFolder, jobFolder, REPORT } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { toJson } from "../../values/json-write.ts";
import { chosenRecipe } from "../chosen-recipe.ts";
import { type Links, linksTo } from "../links.ts";
import { json } from "../reply.ts";
import { badRequest, route } from "../route.ts";
import { links, recipeChoice, report } from "../schemas.ts";
import { checkText } from "./recipes.ts";

const KEYS_A_PAGE = 200;
/** The stored report names every failure. */
const FAILURES_SHOWN = 100;

export const postJob = route(
  {
    key: "POST /jobs",
    operation: "createJob",
    summary: "Run a recipe over a key or a prefix under data/.",
    body: z.strictObject({ ...recipeChoice, source: batchSource, mode: batchMode }),
    answers: {
      202: { description: "Started.", schema: z.object({ id: z.string() }), headers: { Location: "The job's route." } },
    },
  },
  async (invocation, { body }) => {
    const { name, source: recipe } = await chosenRecipe(invocation, body);
    const text = Buffer.isBuffer(recipe) ? recipe : Buffer.from(toJson(recipe));
    await checkText(invocation, text);
    const id = randomUUID();
    await startJob(invocation, { id, trigger: "job", name, source: body.source, mode: body.mode }, text);
    return json(202, { id }, { location: `/jobs/${id}` });
  },
);

/** A page of the files' own outputs. A file whose keys straddle the page's end is left whole for the next. */
async function pageOfFiles(
  bucket: Bucket,
  id: string,
  cursor = "",
): Promise<{ files?: { path: string; links: Links }[]; next?: string }> {
  const prefix = jobFilesFolder(id);
  const after = Buffer.from(cursor, "base64url").toString();
  if (!fitsIn(bucket.fullKey(prefix), after))
    throw badRequest('query.after must come from the "next" of an earlier reply');
  const listed = await bucket.list(prefix, { after: prefix + after, most: KEYS_A_PAGE });
  const outputs = listed.map(({ key }) => ({ key, path: key.slice(prefix.length, key.lastIndexOf("/")) }));
  const isFull = outputs.length === KEYS_A_PAGE;
  const whole = isFull
    ? outputs.slice(0, outputs.findLastIndex(({ path }) => path !== outputs.at(-1)?.path) + 1)
    : outputs;
  const names = new Map<string, string[]>();
  for (const { key, path } of whole) names.set(path, [...(names.get(path) ?? []), fileNameOf(key)]);
  const files = [];
  for (const [path, found] of names) files.push({ path, links: await linksTo(bucket, jobFileFolder(id, path), found) });
  const last = Buffer.from(whole.at(-1)?.key.slice(prefix.length) ?? "").toString("base64url");
  return { files: files.length > 0 ? files : undefined, next: isFull ? `/jobs/${id}?after=${last}` : undefined };
}

const state = z.object({
  id: z.string(),
  status: z.enum(["running", "ok", "partial", "failed"]),
  progress: z.object({
    stage: z.enum(["listing", "surveying", "running", "finishing", "done"]),
    done: z.int().describe("Files that have been through this stage."),
    total: z.int().optional(),
  }),
  report: report.optional(),
  links: links.optional(),
  files: z
    .array(z.object({ path: z.string(), links }))
    .optional()
    .describe("In mode `each`, a page of the files."),
  next: z.string().optional().describe("The route of the next page of `files`."),
});

export const getJob = route(
  {
    key: "GET /jobs/{id}",
    operation: "getJob",
    summary: "A job's progress and, once it has ended, its report and files.",
    params: z.object({ id: z.string().regex(JOB_ID, "is not a job's id") }),
    query: z.strictObject({ after: z.string().optional().describe("Where a page of `files` starts; see `next`.") }),
    answers: { 200: { description: "How the job stands.", schema: state } },
  },
  async ({ bucket }, { params: { id }, query }) => {
    const found = await stateOfJob(bucket, id);
    if (found === undefined) throw new SluiceError("not-found", `no job ${JSON.stringify(id)}`);
    const { progress, report } = found;
    if (report === undefined || progress.stage !== "done") {
      return json(200, { id, status: report?.status ?? "running", progress, report });
    }
    return json(200, {
      id,
      status: report.status,
      progress,
      report: { ...report, failures: report.failures?.slice(0, FAILURES_SHOWN) },
      links: await linksTo(bucket, jobFolder(id), [REPORT, ...report.outputs.map(({ name }) => name)]),
      ...(await pageOfFiles(bucket, id, query.after)),
    });
  },
);
