// Every upload and job ends in a report and an event, however it was stopped.
import { GetQueueAttributesCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { readService } from "../../local/service.ts";
import { messageFor, refuse, until, useStack } from "../support/aws.ts";

describe("an upload", () => {
  const local = useStack({ poll: false });
  beforeAll(() => local.recipe("vet", { steps: ["vet"] }));
  afterEach(() => vi.useRealTimers());

  const receive = async (queue, VisibilityTimeout) =>
    (await local.sqs.send(new ReceiveMessageCommand({ QueueUrl: local.queueUrls[queue], VisibilityTimeout })))
      .Messages ?? [];
  const outbox = async (path) => (await local.call("GET", `/outbox/vet/${path}`)).body;
  const eventsOf = (path) =>
    local.events.filter(({ source }) => source === `inbox/vet/${path}`).map((event) => event.errorCode ?? event.status);
  const uploaded = async (path, content, sequencer) => {
    const key = `inbox/vet/${path}`;
    return { Records: [messageFor({ key, eTag: await local.put(key, content), sequencer })] };
  };

  test("whose function is killed on every attempt is reported once, and runs when it is redriven", async () => {
    await local.put("inbox/vet/doomed", "[1]");
    // A function that is killed never answers for its message.
    for (let attempt = 0; attempt <= readService().queues.uploads.maxReceiveCount; attempt++) {
      expect(await outbox("doomed")).toEqual({ status: "pending" });
      await receive("uploads", 0);
    }
    const [{ Body: body }] = await until(async () => {
      const letters = await receive("deadLetters", 60);
      expect(letters).toHaveLength(1);
      return letters;
    });
    expect(await outbox("doomed")).toMatchObject({ status: "failed", report: { error: { code: "gave-up" } } });
    const again = { Records: [{ messageId: "again", body }] };
    await local.invoke("sweep", again);
    expect(eventsOf("doomed")).toEqual(["gave-up"]);

    await local.invoke("upload", again);
    await local.invoke("sweep", again);
    expect(await outbox("doomed")).toMatchObject({ status: "ok" });
    expect(eventsOf("doomed")).toEqual(["gave-up", "ok"]);
  });

  test("that was overtaken leaves the folder to the newer one", async () => {
    const old = await uploaded("twice", "[1]", "1");
    const fresh = await uploaded("twice", "[2]", "2");
    local.fault = ({ key }, ...http) => key === "inbox/vet/twice" && refuse(...http, 400, "Broken");
    await local.invoke("upload", fresh);
    local.fault = undefined;
    await local.invoke("sweep", old);
    expect(await outbox("twice")).toEqual({ status: "pending" });
    await local.invoke("upload", fresh);
    await local.invoke("sweep", old);
    expect(eventsOf("twice")).toEqual(["ok"]);
  });

  test("whose event was lost, before or after its claim, is not pending for ever", async () => {
    await local.put("inbox/vet/unheard", "[1]");
    const claimed = await uploaded("claimed", "[1]", "1");
    local.fault = ({ key }, ...http) => key === "inbox/vet/claimed" && refuse(...http, 400, "Broken");
    await local.invoke("upload", claimed);
    local.fault = undefined;
    const start = Date.now();
    for (const path of ["unheard", "claimed"]) {
      vi.useFakeTimers({ toFake: ["Date"], now: start + 23 * 3_600_000 });
      expect(await outbox(path)).toEqual({ status: "pending" });
      vi.setSystemTime(start + 25 * 3_600_000);
      expect(await outbox(path)).toMatchObject({ status: "failed", report: { error: { code: "overdue" } } });
    }
  });
});

describe.each([
  ["is aborted", {}, /aborted/],
  ["times out", { jobSeconds: 1 }, /24 hours/],
])("a job whose execution %s", (_, options, message) => {
  const local = useStack(options);

  test("gets a report and an event, and frees its onlyNew files", async () => {
    await local.put("data/a.json", "[1]");
    await local.recipe("feed", { steps: [], schedule: { cron: "0 6 1 1 *", from: "data/", onlyNew: true } });
    await local.tick(new Date("2099-01-01T00:00Z"));
    const held = [];
    local.fault = ({ key }, ...http) => key === "data/a.json" && held.push(http) > 0;
    const [id] = await local.tick(new Date("2099-01-01T06:00Z"));
    if (!options.jobSeconds) {
      await until(() => expect(held).toHaveLength(1));
      local.executions.abort(id);
    }
    await until(() =>
      expect(local.events).toContainEqual(expect.objectContaining({ job: id, errorCode: "job-stopped" })),
    );
    expect((await local.call("GET", `/jobs/${id}`)).body.report.error.message).toMatch(message);
    expect((await local.json("state/taken/feed.json")).files).toEqual([]);
    local.fault = undefined;
    for (const http of held) refuse(...http, 400, "Broken");
  });
});

describe("a job that fails", () => {
  const local = useStack();

  test.each([
    ["can store its own report", /files\.json$/],
    ["cannot even do that", /./],
  ])("and %s is announced once", async (_, keys) => {
    await local.put("data/a.json", "[1]");
    local.fault = ({ caller, key }, ...http) => caller === "batch" && keys.test(key) && refuse(...http, 400, "No");
    const { id } = await local.job({ recipe: { steps: [] }, source: "data/" });
    await until(async () => expect(await unswept(local)).toBe(0));
    expect(local.events.filter(({ job }) => job === id)).toMatchObject([{ errorCode: "job-stopped" }]);
  });
});

async function unswept({ sqs, queueUrls }) {
  const asked = new GetQueueAttributesCommand({ QueueUrl: queueUrls.sweep, AttributeNames: ["All"] });
  const { Attributes } = await sqs.send(asked);
  return Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesNotVisible);
}
