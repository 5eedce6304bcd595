// What real S3 does and the local one does not, played by intercepting its calls.
import { afterEach, beforeAll, expect, test } from "vitest";
import { partBytesFor } from "../../lib/storage/transfer.ts";
import { download, messageFor, refuse, useStack } from "../support/aws.ts";

const local = useStack({ poll: false });
beforeAll(() => local.recipe("vet", { steps: ["vet"] }));
afterEach(() => void (local.fault = undefined));

/** Each key that matches is denied to its first `times` readers. */
function hideAtFirst(keys, times) {
  const reads = new Map();
  local.fault = ({ key }, request, response) => {
    if (request.method !== "GET" || !keys.test(key)) return false;
    reads.set(key, (reads.get(key) ?? 0) + 1);
    return reads.get(key) <= times && refuse(request, response, 404, "NoSuchKey");
  };
}

async function uploaded(path) {
  const key = `inbox/vet/${path}`;
  return { Records: [messageFor({ key, eTag: await local.put(key, "[1]"), sequencer: "1" })] };
}

test.each(["inbox", "recipes"])("a new bucket's 404 under %s/ makes an upload wait, not fail", async (folder) => {
  const event = await uploaded(folder);
  hideAtFirst(new RegExp(`^${folder}/`), 1);
  expect((await local.invoke("upload", event)).batchItemFailures).toHaveLength(1);
  expect(await local.names(`outbox/vet/${folder}/`)).toEqual([]);
  await local.invoke("upload", event);
  expect((await local.json(`outbox/vet/${folder}/report.json`)).status).toBe("ok");
});

test("an upload that really has gone fails at once", async () => {
  const event = await uploaded("gone");
  await local.bucket.remove("inbox/vet/gone");
  await local.invoke("upload", event);
  expect((await local.json("outbox/vet/gone/report.json")).error.code).toBe("missing-file");
});

test.each(["each", "combined"])("a job in mode %s outlasts such 404s for all that it reads", async (mode) => {
  await local.put("data/young/a.json", "[1,2]");
  hideAtFirst(/^data\/|\/(job|files|types)\.json$|\/(notes|surveys|parts)\//, 4);
  const { report } = await local.job({ recipe: "vet", source: "data/young/", mode });
  expect(report).toMatchObject({ status: "ok", rows: { out: 2 } });
});

test("the API asks for patience, and a schedule is not forgotten", async () => {
  await local.recipe("early", { steps: [], schedule: { cron: "0 6 1 1 *", from: "data/early/" } });
  hideAtFirst(/^recipes\/early/, 2);
  expect((await local.call("GET", "/recipes/early")).body).toMatchObject({ status: 503, code: "not-ready" });
  await expect(local.tick(new Date("2099-01-01T00:00Z"))).rejects.toThrow("NotYetVisible");
  expect(await local.tick(new Date("2099-01-01T00:01Z"))).not.toContain("early-20990101T0600Z");
  expect(
    (await local.json("state/schedules.json")).recipes.find(({ name }) => name === "early").schedule,
  ).toBeDefined();
  await local.bucket.remove("recipes/early.yaml");
});

test.each([
  [403, "AccessDenied"],
  [400, "KMS.DisabledException"],
])("an input that gets %i %s is reported as denied", async (status, code) => {
  const event = await uploaded(code);
  await local.put("data/locked/a.json", "[1]");
  local.fault = ({ key }, ...http) => /^(inbox|data)\//.test(key) && refuse(...http, status, code);
  await local.invoke("upload", event);
  const denied = { code: "access-denied", message: expect.stringContaining(`${status}: ${code}`) };
  expect((await local.json(`outbox/vet/${code}/report.json`)).error).toEqual(denied);
  expect((await local.job({ recipe: "vet", source: "data/locked/" })).report.failures[0].error).toEqual(denied);
});

test("a caller who signs requests gets a large result by asking for no redirect", async () => {
  // S3 refuses an x-amz header that the link did not sign.
  local.fault = (_, request, response) =>
    request.url.includes("X-Amz-Signature") &&
    "x-amz-date" in request.headers &&
    refuse(request, response, 403, "AccessDenied");
  await local.recipe("same", { steps: [], output: { format: "lines" } });
  const text = `${"x".repeat(1000)}\n`.repeat(4500);
  const requests = {
    "/recipes/same/run?filename=a.lines&": text,
    "/transform?": JSON.stringify({ recipe: "same", data: [text] }),
  };
  for (const [path, body] of Object.entries(requests)) {
    const headers = { "x-amz-date": "20270101T000000Z", "content-type": "text/plain" };
    expect((await local.fetch(path, { method: "POST", body, headers })).status).toBe(403);
    const response = await local.fetch(`${path}redirect=false`, { method: "POST", body, headers });
    expect(response.status).toBe(201);
    expect((await download((await response.json()).links.result)).length).toBeGreaterThanOrEqual(text.length);
  }
});

test.each([1, 200 * 1024 ** 3, 5 * 1024 ** 4])("%i bytes go up in parts that S3 takes", (bytes) => {
  const part = partBytesFor(bytes);
  expect(Math.ceil(bytes / part)).toBeLessThanOrEqual(10_000);
  expect(part).toBeGreaterThanOrEqual(5 * 1024 ** 2);
  expect(part).toBeLessThanOrEqual(5 * 1024 ** 3);
});
