import * as z from "zod";
import { readRecipe } from "../../jobs/recipes.ts";
import { reportOfUpload } from "../../jobs/upload/outbox.ts";
import { rerunUpload } from "../../jobs/upload/rerun.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { fitsIn, inboxKey, isPlainPath, outboxFolder, REPORT } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { filePath, pathQuery } from "../file-path.ts";
import { linksTo, uploadLink } from "../links.ts";
import { outboxRoute } from "../paths.ts";
import { json } from "../reply.ts";
import { badRequest, route } from "../route.ts";
import { links, recipeName, report } from "../schemas.ts";

const uploadPath = z
  .string()
  .refine(
    isPlainPath,
    'must be a name such as "2026/orders.csv", with no backslash or control character, and no empty, "." or ".." part',
  )
  .describe("The file's path inside the recipe's inbox.");

/** Not always a recipe's name: an upload to any other folder has a report too, which says so. */
const inboxFolder = z
  .string()
  .refine((name) => isPlainPath(name) && !name.includes("/"), "must be one folder of the inbox")
  .describe("The recipe's name.");

function keyOf(bucket: Bucket, name: string, path: string): string {
  const key = inboxKey(name, path);
  if (!fitsIn(bucket.fullKey(outboxFolder(key)))) throw badRequest("the path is too long for its result to have a key");
  return key;
}

const ticket = z.object({
  method: z.literal("PUT"),
  url: z.url().describe("Where to send the file, with no credentials."),
  expiresAt: z.iso.datetime(),
  key: z.string(),
  outbox: z.string().describe("The route to poll for the report."),
});

export const postUpload = route(
  {
    key: "POST /uploads",
    operation: "createUpload",
    summary: "Get a link for uploading one file into a recipe's inbox.",
    body: z.strictObject({ recipe: recipeName, path: uploadPath }),
    answers: { 201: { description: "The link.", schema: ticket } },
  },
  async ({ bucket }, { body: { recipe, path } }) => {
    const key = keyOf(bucket, recipe, path);
    // A wrong name is better found now than after the upload.
    await readRecipe(bucket, recipe);
    return json(201, { ...(await uploadLink(bucket, key)), outbox: outboxRoute(recipe, path) });
  },
);

export const postRerun = route(
  {
    key: "POST /reruns",
    operation: "createRerun",
    summary: "Run an upload again, with its recipe as that now is. The new run's files replace the old.",
    body: z.strictObject({ recipe: recipeName, path: uploadPath }),
    answers: {
      202: {
        description: "Queued.",
        schema: ticket.pick({ key: true, outbox: true }),
        headers: { Location: "The route to poll for the report." },
      },
    },
  },
  async (invocation, { body: { recipe, path } }) => {
    const { bucket } = invocation;
    const key = keyOf(bucket, recipe, path);
    // Otherwise a result would be replaced by a report that the recipe is missing.
    await readRecipe(bucket, recipe);
    await rerunUpload(invocation, key);
    const outbox = outboxRoute(recipe, path);
    return json(202, { key: bucket.fullKey(key), outbox }, { location: outbox });
  },
);

export const getOutbox = route(
  {
    key: "GET /outbox/{name}/{path+}",
    operation: "getOutbox",
    summary: "The report and files of a path's newest upload.",
    params: z.object({ name: inboxFolder, path: uploadPath }),
    query: pathQuery(uploadPath),
    answers: {
      200: { description: "The run has ended.", schema: z.object({ status: report.shape.status, report, links }) },
      202: { description: "The run has not ended yet.", schema: z.object({ status: z.literal("pending") }) },
    },
  },
  async ({ bucket }, { params, query }) => {
    const key = keyOf(bucket, params.name, filePath(params, query));
    const found = await reportOfUpload(bucket, key);
    if (found === undefined) throw new SluiceError("not-found", `there is no report for ${JSON.stringify(key)}`);
    if (found === "pending") return json(202, { status: found }, { "retry-after": "1" });
    const { report, isStored } = found;
    const names = isStored ? [REPORT, ...report.outputs.map((output) => output.name)] : [];
    return json(200, { status: report.status, report, links: await linksTo(bucket, outboxFolder(key), names) });
  },
);
