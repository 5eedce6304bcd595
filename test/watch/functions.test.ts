// Work that heeds no limit, in the functions' watched workers. Each case ends in a report and an event.
import { beforeAll, describe, expect, test } from "vitest";
import { messageFor, useStack } from "../support/aws.ts";
import { worker } from "../support/functions.ts";

const transform = async (local, data) => (await local.call("POST", "/transform", { recipe: "unruly", data })).body;
const store = (local) => beforeAll(() => local.recipe("unruly", { steps: ["unruly"] }));

describe.skipIf(process.platform === "win32")("in 400 MB", () => {
  const local = useStack({ worker, poll: false, sizes: { memoryMb: 400 } });
  store(local);
  const outOfMemory = { code: "out-of-memory", message: expect.stringContaining("400 MB") };

  test("an upload that hoards is reported, and not tried again", async () => {
    const key = "inbox/unruly/a.json";
    const Records = [messageFor({ key, eTag: await local.put(key, '[{"mb":2000}]'), sequencer: "1" })];
    expect(await local.invoke("upload", { Records })).toEqual({ batchItemFailures: [] });
    expect((await local.json("outbox/unruly/a.json/report.json")).error).toEqual(outOfMemory);
    expect(local.events).toMatchObject([{ source: key, errorCode: "out-of-memory" }]);
  });

  test("a request that hoards gets its report", async () => {
    expect(await transform(local, [{ mb: 2000 }])).toMatchObject({ status: 422, report: { error: outOfMemory } });
  });

  test("what one request leaves in memory does not fail the next", async () => {
    // The first leak is too small to get the worker replaced, and the second is not.
    for (const data of [{ do: "leak", mb: 100 }, { mb: 200 }, { do: "leak", mb: 200 }, { mb: 200 }]) {
      expect((await transform(local, [data])).result).toEqual([data]);
    }
  });

  test("a file that hoards or dies sinks no other in its group", async () => {
    const files = { a: "[1]", b: '[{"mb":2000}]', c: '[{"do":"die"}]', d: "[4]" };
    for (const [name, content] of Object.entries(files)) await local.put(`data/${name}.json`, content);
    const reads = [];
    local.fault = ({ key }) => void reads.push(key);
    const { report } = await local.job({ recipe: "unruly", source: "data/" });
    expect(report.files).toMatchObject({ ok: 2, failed: 2 });
    const crashed = { code: "crashed", message: expect.stringContaining("SIGSEGV") };
    expect(report.failures.map(({ error }) => error)).toEqual([outOfMemory, crashed]);
    expect(reads.filter((key) => key === "data/a.json")).toHaveLength(1);
  });
});

describe("in 3 seconds", () => {
  const local = useStack({ worker, poll: false, sizes: { timeoutSeconds: 3 } });
  store(local);

  test("a request that spins is stopped, while the stack goes on serving", async () => {
    // Loads the engine, which a busy machine could not do in the time.
    await transform(local, [{}]);
    local.events.length = 0;
    const spinning = transform(local, [{ do: "spin" }]);
    const first = await Promise.race([spinning, local.bucket.list("recipes/")]);
    expect(first).toHaveLength(1);
    expect(await spinning).toMatchObject({ status: 422, code: "deadline", report: { status: "failed" } });
    // The supervisor's own clock, from the start of the run to the kill.
    expect((await spinning).report.durationMs).toBeLessThan(2000 + 2000);
    expect(local.events).toMatchObject([{ trigger: "http", errorCode: "deadline" }]);
  });
});
