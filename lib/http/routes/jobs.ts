import { randomUUID } from "node:crypto";
import * as z from "zod";
import { startJob } from "../../jobs/batch/job.ts";
import { stateOfJob } from "../../jobs/batch/progress.ts";
import { batchMode, batchSource } from "../../recipe/schedule.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { fitsIn, jobFileFolder, jobFilesFolder, jobFolder, outputAt, SPLIT } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { toJson } from "../../values/json-write.ts";
import { checkText } from "../check-text.ts";
import { chosenRecipe } from "../chosen-recipe.ts";
import { type Links, linksTo, withLinks } from "../links.ts";
import { json } from "../reply.ts";
import { badRequest, route } from "../route.ts";
import { jobParams, links, recipeChoice, report } from "../schemas.ts";

const KEYS_A_PAGE = 200;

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

/** A file whose keys straddle the page's end is left for the next, unless its split result alone fills the page. */
async function wholeFiles(bucket: Bucket, keys: readonly string[]): Promise<string[]> {
  const lastKey = keys.at(-1) as string;
  const { folder } = outputAt(lastKey);
  const end = keys.findLastIndex((key) => outputAt(key).folder !== folder) + 1;
  if (end > 0) return keys.slice(0, end);
  const rest = await bucket.list(folder + SPLIT, { shallow: true, after: lastKey });
  return [...keys, ...rest.map(({ key }) => key)];
}

/** A page of the files' own outputs. */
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
  const isFull = listed.length === KEYS_A_PAGE;
  const keys = listed.map(({ key }) => key);
  const whole = isFull ? await wholeFiles(bucket, keys) : keys;
  const names = new Map<string, string[]>();
  for (const { folder, name } of whole.map(outputAt)) {
    const path = folder.slice(prefix.length, -1);
    names.set(path, [...(names.get(path) ?? []), name]);
  }
  const files = [];
  for (const [path, found] of names) files.push({ path, links: await linksTo(bucket, jobFileFolder(id, path), found) });
  const last = Buffer.from(whole.at(-1)?.slice(prefix.length) ?? "").toString("base64url");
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
    params: jobParams,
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
    const shown = await withLinks(bucket, jobFolder(id), report);
    return json(200, {
      id,
      status: report.status,
      progress,
      ...shown,
      ...(await pageOfFiles(bucket, id, query.after)),
    });
  },
);
