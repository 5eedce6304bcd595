// The history of runs and jobs, reruns, cancelling, and the message about a failure.
import { CreateTopicCommand, SNSClient, SubscribeCommand } from "@aws-sdk/client-sns";
import { CreateQueueCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { notifyOfFailures } from "../../aws/parameters/notify.ts";
import { rerunMessage } from "../../lib/jobs/upload/s3-events.ts";
import { connectionFor } from "../../local/functions.ts";
import { roles, TOPIC_ARN } from "../support/aws-iam.ts";
import { download, messageFor, refuse, until, useStack } from "../support/aws.ts";

const TIDY = { steps: [{ cast: { qty: "integer" } }, { sort: "qty" }] };
const FILES = { ok: "id,qty\nb,2\na,1\n", partial: "id,qty\na,1\nb,s3cret\n", failed: "id,s3cret\na,1\n" };

function withTopic() {
  const functions = ["Upload", "Http", "Batch", "Sweep"].map((name) => [
    `${name}LambdaFunction`,
    { Properties: { Environment: { Variables: {} } } },
  ]);
  const template = { Resources: { ...structuredClone(roles), ...Object.fromEntries(functions) } };
  notifyOfFailures(template, TOPIC_ARN);
  return template.Resources;
}

const resources = withTopic();
const local = useStack({ notify: TOPIC_ARN, resources: () => resources });
const get = async (route) => (await local.call("GET", route)).body;
const ended = (route) => until(async () => (await get(route)).report ?? Promise.reject(new Error("pending")));
let QueueUrl;

async function everyPage(route, list) {
  const page = await get(route);
  return [...page[list], ...(page.next ? await everyPage(page.next, list) : [])];
}

async function mail() {
  const { Messages = [] } = await local.sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
  return Messages.map(({ Body }) => JSON.parse(Body));
}

/** Holds a function's requests for keys that match, until the function given back is called. */
function hold(caller, pattern) {
  const held = [];
  local.fault = (call, request, response) =>
    call.caller === caller && pattern.test(call.key) && held.push({ request, response }) > 0;
  return {
    reached: () => until(() => expect(held).not.toEqual([])),
    release() {
      local.fault = undefined;
      for (const { request, response } of held) refuse(request, response, 503, "SlowDown");
    },
  };
}

beforeAll(async () => {
  const sns = new SNSClient(connectionFor(local.s3Url, "local"));
  await sns.send(new CreateTopicCommand({ Name: "failures" }));
  ({ QueueUrl } = await local.sqs.send(new CreateQueueCommand({ QueueName: "mail" })));
  await sns.send(
    new SubscribeCommand({
      TopicArn: TOPIC_ARN,
      Protocol: "sqs",
      Endpoint: TOPIC_ARN.replace("sns", "sqs").replace("failures", "mail"),
    }),
  );
});
afterEach(() => (local.fault = undefined));

describe("the history", () => {
  const sent = [
    ["a", "ok"],
    ["b", "failed"],
    ["a", "partial"],
    ["a", "failed"],
    ["a-b", "ok"],
    ["a", "ok"],
  ].map(([recipe, status], index) => ({ recipe, status, source: `inbox/${recipe}/${index}.csv` }));
  beforeAll(async () => {
    for (const name of ["a", "b", "a-b"]) await local.recipe(name, TIDY);
    for (const { source, status } of sent) await local.upload(source.slice("inbox/".length), FILES[status]);
  });

  test("every filter and page size gives what filtering the whole list would", async () => {
    for (const recipe of ["", "a", "b", "none"]) {
      for (const status of ["", "ok", "failed"]) {
        const expected = sent.filter((run) => [run.recipe, ""].includes(recipe) && [run.status, ""].includes(status));
        for (const limit of [2, 50]) {
          expect(await everyPage(`/runs?recipe=${recipe}&status=${status}&limit=${limit}`, "runs")).toMatchObject(
            expected.toReversed(),
          );
        }
      }
    }
  });

  test("a page reads only its own entries", async () => {
    const calls = [];
    local.fault = ({ key, query }) => void calls.push(key || `${query.get("prefix")} ${query.get("max-keys")}`);
    await get("/runs?status=ok&limit=1");
    expect(calls).toEqual(["runs/all/ok/ 2", expect.stringMatching(/^runs\/all\/ok\/\w+\.json$/)]);
  });

  test("an entry has a version and no cell, and opens its own report", async () => {
    for (const key of await local.names("runs/")) {
      expect(await local.json(`runs/${key}`)).toMatchObject({ version: 1 });
      expect(await local.text(`runs/${key}`)).not.toContain("s3cret");
    }
    const [run] = (await get("/runs?status=partial")).runs;
    const opened = await get(run.href);
    expect(opened).toMatchObject({ ...run, files: "kept", report: { rows: { in: 2, out: 1, rejected: 1 } } });
    expect(await download(opened.links.rejects)).toContain("s3cret");
    expect(local.events.map((event) => event.run)).toContain(run.id);
  });

  test("each failure sent one plain message, with no cell", async () => {
    // A queue keeps no order.
    const messages = (await mail()).sort((x, y) => y.Subject.localeCompare(x.Subject));
    const runs = (await get("/runs?status=failed")).runs.toReversed();
    expect(messages.map(({ Subject }) => Subject)).toEqual([
      "Sluice: b failed (unknown-field)",
      "Sluice: a failed (unknown-field)",
    ]);
    expect(messages[0].Message).toBe(
      "An upload failed.\n\nRecipe: b\nFile: s3://sluice-local/inbox/b/1.csv\nError code: unknown-field\n" +
        `Report: s3://sluice-local/outbox/b/1.csv/report.json\nFinished: ${runs[0].finished}\n\nTo see it: sluice runs ${runs[0].id}\n`,
    );
  });

  test("a run that is announced twice is listed once, and sends one message", async () => {
    const { source } = await local.upload("b/twice.csv", FILES.failed);
    const [claim] = await until(async () => {
      const keys = (await local.names("state/uploads/")).map((name) => `state/uploads/${name}`);
      const claims = await Promise.all(keys.map(async (key) => ({ key, ...(await local.json(key)) })));
      const own = claims.filter(({ upload, announced }) => upload.key === source.key && announced);
      expect(own).toHaveLength(1);
      return own;
    });
    await local.put(claim.key, JSON.stringify({ ...claim, announced: false }));
    await local.invoke("upload", { Records: [messageFor({ ...source, eTag: source.etag })] });
    expect(local.events.filter((event) => event.source === source.key)).toHaveLength(2);
    expect((await get("/runs")).runs.filter((run) => run.source === source.key)).toHaveLength(1);
    expect(await mail()).toHaveLength(1);
  });

  test("a topic that refuses does not cost the run its entry", async () => {
    local.fault = ({ needs }, request, response) =>
      needs[0].action === "sns:Publish" && refuse(request, response, 403, "AuthorizationError");
    await local.upload("b/unsent.csv", FILES.failed);
    expect((await get("/runs?limit=1")).runs).toMatchObject([{ source: "inbox/b/unsent.csv" }]);
  });

  test("a request is listed if its recipe is a stored one", async () => {
    await local.call("POST", "/recipes/a/run", FILES.ok);
    await local.call("POST", "/transform", { recipe: TIDY, data: [{ other: 1 }] });
    const [run] = (await get("/runs?limit=1")).runs;
    expect(await get(run.href)).toMatchObject({ trigger: "http", recipe: "a", files: "none" });
    expect(await mail()).toEqual([]);
  });

  test.each(["/runs?limit=0", "/runs?after=x", "/runs?status=bad", "/runs?recipe=a/ok", "/runs/x", "/jobs?status=ok"])(
    "%s is refused",
    async (route) => expect(await get(route)).toMatchObject({ status: 400, code: "bad-request" }),
  );
});

describe("a rerun", () => {
  const rerun = (path) => local.call("POST", "/reruns", { recipe: "mend", path });

  test("uses today's recipe, never shows the old report, and leaves the input be", async () => {
    await local.recipe("mend", { steps: [{ sort: "quantity" }] });
    const first = await local.upload("mend/a b+é.csv", FILES.ok);
    const input = await local.bucket.find("inbox/mend/a b+é.csv");
    await local.recipe("mend", TIDY);
    const recipe = hold("upload", /^recipes/);
    const { status, body } = await rerun("a b+é.csv");
    expect([status, await get(body.outbox)]).toEqual([202, { status: "pending" }]);
    await recipe.reached();
    recipe.release();
    expect(await ended(body.outbox)).toMatchObject({ status: "ok", source: { ...first.source, rerun: 1 } });
    expect(await local.text("outbox/mend/a b+é.csv/result.csv")).toBe("id,qty\na,1\nb,2\n");
    expect(await local.bucket.find(input.key)).toEqual(input);

    await until(async () => expect((await get("/runs?recipe=mend")).runs).toHaveLength(2));
    const opened = await Promise.all((await get("/runs?recipe=mend")).runs.map(({ href }) => get(href)));
    expect(opened).toMatchObject([
      { status: "ok", files: "kept" },
      { status: "failed", files: "replaced" },
    ]);
    expect(opened[1].links).toBeUndefined();
  });

  test("whose message comes twice, or after a newer upload, runs nothing more", async () => {
    const { source } = await local.upload("mend/late.csv", FILES.ok);
    const deliver = () =>
      local.invoke("upload", { Records: [{ ...messageFor(source), body: rerunMessage({ ...source, rerun: 1 }) }] });
    const runs = () => local.events.filter((event) => event.source === source.key).length;
    await deliver();
    await deliver();
    expect(runs()).toBe(2);
    const newer = await local.upload("mend/late.csv", FILES.partial);
    await deliver();
    expect(await local.json("outbox/mend/late.csv/report.json")).toEqual(newer);
  });

  test("that cannot be queued, or has no file or no recipe, keeps the report", async () => {
    const report = await local.upload("mend/kept.csv", FILES.ok);
    local.fault = ({ needs }, request, response) =>
      needs[0].action === "sqs:SendMessage" && refuse(request, response, 403, "AccessDenied");
    expect((await rerun("kept.csv")).status).toBe(500);
    expect((await rerun("absent.csv")).body.code).toBe("not-found");
    await local.call("DELETE", "/recipes/mend");
    expect((await rerun("kept.csv")).body.code).toBe("missing-recipe");
    expect((await get("/outbox/mend/kept.csv")).report).toEqual(report);
  });
});

describe("jobs", () => {
  beforeAll(async () => {
    await local.put("data/in/1.csv", FILES.ok);
    await mail();
  });

  test("are listed as they run, and one that is cancelled stays so", async () => {
    const done = await local.job({ recipe: "a", source: "data/in/" });
    const input = hold("batch", /^data\//);
    const { id } = (await local.call("POST", "/jobs", { recipe: "a", source: "data/in/", mode: "combined" })).body;
    await input.reached();
    expect((await get("/jobs?status=running")).jobs).toMatchObject([{ id, mode: "combined", progress: { total: 1 } }]);

    expect((await local.call("DELETE", `/jobs/${id}`)).status).toBe(200);
    input.release();
    expect(await local.executions.ended(id)).toBe(false);
    expect((await local.call("DELETE", `/jobs/${id}`)).status).toBe(200);
    expect(await everyPage("/jobs?limit=1", "jobs")).toMatchObject([
      { id, status: "failed", errorCode: "cancelled", progress: { done: 0, total: 1 } },
      { id: done.id, status: "ok" },
    ]);
    await until(async () => expect(await local.names("work/_running/")).toEqual([]));
    expect((await get("/runs?recipe=a")).runs.filter(({ job }) => job === id)).toMatchObject([
      { errorCode: "cancelled" },
    ]);
    expect(await mail()).toEqual([]);

    expect((await local.call("DELETE", `/jobs/${done.id}`)).body).toMatchObject({ status: 409, code: "job-ended" });
    expect((await local.call("DELETE", "/jobs/absent")).status).toBe(404);
  });

  test("a slot that is cancelled as it takes its files leaves them to the next", async () => {
    await local.recipe("timed", { ...TIDY, schedule: { cron: "* * * * *", from: "data/in/", onlyNew: true } });
    const taking = hold("batch", /^state\/taken/);
    const [id] = await local.tick();
    await taking.reached();
    await local.call("DELETE", `/jobs/${id}`);
    taking.release();
    await until(async () => expect(await local.json("state/taken/timed.json")).toEqual({ version: 1, files: [] }));
    expect((await get(`/jobs/${id}`)).report.error.code).toBe("cancelled");
  });
});
