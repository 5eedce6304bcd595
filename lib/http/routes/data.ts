// The files under data/: second collections and the inputs of batches.
import * as z from "zod";
import { namesLike } from "../../engine/read/fetch.ts";
import { settingFor } from "../../jobs/run/inputs.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { dataKey, fitsIn, isPlainPath } from "../../storage/keys.ts";
import { presign } from "../../storage/presign.ts";
import { SluiceError } from "../../values/errors.ts";
import { filePath, pathQuery } from "../file-path.ts";
import { uploadLink } from "../links.ts";
import { json } from "../reply.ts";
import { badRequest, route } from "../route.ts";

const params = z.object({
  path: z
    .string()
    .refine(
      isPlainPath,
      'must be a name such as "lists/customers.csv", with no backslash or control character, and no empty, "." or ".." part',
    )
    .describe("The file's path inside data/."),
});

const query = pathQuery(params.shape.path);

function keyOf(bucket: Bucket, path: string): string {
  if (!fitsIn(bucket.fullKey("data/"), path)) throw badRequest("the path is too long for a key");
  return dataKey(path);
}

export const getDataLike = route(
  {
    key: "GET /data",
    operation: "listData",
    summary: "The files under data/ that a name with `*` stands for, as in a recipe.",
    query: z.strictObject({ like: params.shape.path.describe("Such as lists/*.csv.") }),
    answers: { 200: { description: "Their paths.", schema: z.object({ paths: z.array(z.string()) }) } },
  },
  async (invocation, { query: { like } }) => {
    keyOf(invocation.bucket, like);
    if (!/^[^*]*\*[^/]*$/.test(like)) throw badRequest("query.like must have a *, and only in the file's name");
    const setting = settingFor(invocation, invocation.scratch);
    const paths = await namesLike({ setting }, like).catch((error: unknown) => {
      if (error instanceof SluiceError && error.code === "missing-collection") return [];
      throw error;
    });
    return json(200, { paths });
  },
);

const stored = z.object({ bytes: z.int(), etag: z.string(), modified: z.iso.datetime(), url: z.url() });

export const getData = route(
  {
    key: "GET /data/{path+}",
    operation: "getData",
    summary: "A file under data/, and a link for downloading it.",
    params,
    query,
    answers: { 200: { description: "The file.", schema: stored } },
  },
  async ({ bucket }, { params, query }) => {
    const key = keyOf(bucket, filePath(params, query));
    const found = await bucket.find(key);
    if (found === undefined) throw new SluiceError("not-found", `there is no ${JSON.stringify(key)} in the bucket`);
    const { bytes, etag, modified } = found;
    return json(200, { bytes, etag, modified, url: await presign(bucket, "GET", key) });
  },
);

const ticket = z.object({ method: z.literal("PUT"), url: z.url(), expiresAt: z.iso.datetime(), key: z.string() });

export const postData = route(
  {
    key: "POST /data/{path+}",
    operation: "createDataUpload",
    summary: "Get a link for storing one file under data/.",
    params,
    query,
    answers: { 201: { description: "The link.", schema: ticket } },
  },
  async ({ bucket }, { params, query, bytes }) => {
    // Whoever sent a file here would take the 201 to mean that it was stored.
    if (bytes.length > 0) throw badRequest("this route takes no body. PUT the file to the link that it gives.");
    return json(201, await uploadLink(bucket, keyOf(bucket, filePath(params, query))));
  },
);
