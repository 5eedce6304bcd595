// An existing bucket whose policy demands the KMS key in every write, and whose Object Lock demands a checksum.
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { putFile } from "../../cli/remote/client/transfer.ts";
import { createServices } from "../../lib/jobs/clients/connect.ts";
import { assemble } from "../../lib/storage/assemble.ts";
import { presign } from "../../lib/storage/presign.ts";
import { upload } from "../../lib/storage/transfer.ts";
import { connectionFor } from "../../local/functions.ts";
import { refuse, useStack } from "../support/aws.ts";

const KEY = "arn:aws:kms:us-east-1:123456789012:key/1234abcd";
const KEY_HEADER = "x-amz-server-side-encryption-aws-kms-key-id";
// A prefix that the default http role may write under.
const local = useStack({ prefix: "work/teams/" });
const folder = mkdtempSync(join(tmpdir(), "sluice-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const checksums = [];
let bucket;
beforeAll(() => {
  bucket = createServices({ ...local.environment, SLUICE_KMS_KEY: KEY }, [], connectionFor(local.s3Url, "http")).bucket;
  local.fault = ({ query }, request, response) => {
    const { method, headers } = request;
    const createsObject = query.has("uploads") || (method === "PUT" && !query.has("uploadId"));
    if (createsObject && (headers[KEY_HEADER] ?? query.get(KEY_HEADER)) !== KEY)
      return refuse(request, response, 403, "AccessDenied");
    if (method !== "PUT" || "x-amz-copy-source" in headers) return false;
    checksums.push(headers["content-md5"]);
    return !headers["content-md5"] && refuse(request, response, 400, "InvalidRequest");
  };
});

const md5 = (content) => createHash("md5").update(content).digest("base64");

function fileWith(content) {
  const path = join(folder, "file");
  writeFileSync(path, content);
  return path;
}

test.each(["", "é"])("takes the small object %j", async (text) => {
  await bucket.write("jobs/small", text, "text/plain");
  expect(checksums.at(-1)).toBe(md5(text));
});

test("takes a file in parts, and an object that is assembled from it", async () => {
  const bytes = 17 * 1024 ** 2;
  await upload(bucket, fileWith(Buffer.alloc(bytes, "x")), "jobs/large", "text/plain");
  await assemble(bucket, [{ text: "head" }, { key: "jobs/large", from: 0, to: bytes }], "jobs/joined", "text/plain");
  expect((await bucket.find("jobs/joined")).bytes).toBe(bytes + 4);
});

test("takes the command line's upload to a link, which needs no signed header", async () => {
  const link = await presign(bucket, "PUT", "data/a.csv");
  expect(new URL(link).searchParams.get("X-Amz-SignedHeaders")).toBe("host");
  await putFile(link, fileWith("n\n1\n"));
  expect(checksums.at(-1)).toBe(md5("n\n1\n"));
  expect(await local.text("data/a.csv")).toBe("n\n1\n");
});
