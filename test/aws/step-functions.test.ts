// What Step Functions does on AWS and the local one does not, played by intercepting its calls and events.
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { refuse, until, useStack } from "../support/aws.ts";

const local = useStack({ partMb: 0.01 });
const LARGE = `n\n${"12345678\n".repeat(3000)}`;
const RECIPE = { steps: [{ filter: "n > 0" }] };

beforeAll(async () => {
  await local.recipe("keep", RECIPE);
  await local.put("data/small/a.csv", "n\n1\n");
  await local.put("data/large/a.csv", LARGE);
});
afterEach(() => void (local.fault = undefined));

/** Holds the matching calls, and gives them as they come. */
function hold(isHeld) {
  const held = [];
  local.fault = (call, request, response) => isHeld(call, request) && held.push([request, response]) > 0;
  return held;
}

function release(held) {
  local.fault = undefined;
  for (const http of held) refuse(...http, 503, "SlowDown");
}

/** Between them these pass through every Distributed Map. */
describe.each([
  ["each", "data/small/", 1],
  ["combined", "data/small/", 1],
  ["each", "data/large/", 3000],
])("a job in mode %s over %s", (mode, source, out) => {
  test("outlasts a new bucket's 404s for a map's items", async () => {
    let reads = 0;
    local.fault = ({ caller }, request, response) =>
      caller === "stateMachine" &&
      request.method === "GET" &&
      ++reads % 4 !== 0 &&
      refuse(request, response, 404, "NoSuchKey");
    expect((await local.job({ recipe: "keep", source, mode })).report).toMatchObject({ status: "ok", rows: { out } });
  });

  test("ends well though the bucket's policy refuses the result writer", async () => {
    local.fault = ({ caller }, request, response) =>
      caller === "stateMachine" && request.method === "PUT" && refuse(request, response, 403, "AccessDenied");
    expect((await local.job({ recipe: "keep", source, mode })).report).toMatchObject({ status: "ok", rows: { out } });
  });
});

describe("under a customer's key, where an execution's event has no error", () => {
  const sweep = (name, status) => {
    const body = JSON.stringify({ source: "aws.states", detail: { name, status } });
    return local.invoke("sweep", { Records: [{ messageId: "m", body }] });
  };

  test("a job that stored its own report is announced once", async () => {
    local.fault = ({ caller, key }, ...http) =>
      caller === "batch" && key?.endsWith("files.json") && refuse(...http, 400, "No");
    const { id } = await local.job({ recipe: "keep", source: "data/small/" });
    expect(await sweep(id, "FAILED")).toEqual({ batchItemFailures: [] });
    expect(local.events.filter(({ job }) => job === id)).toMatchObject([{ errorCode: "job-stopped" }]);
  });

  test("a cancel stands when the sweep is the first to report it", async () => {
    const isStop = ({ needs }) => needs[0].action === "states:StopExecution";
    const held = hold((call) => call.key === "data/small/a.csv" || isStop(call));
    const { id } = (await local.call("POST", "/jobs", { recipe: "keep", source: "data/small/" })).body;
    await until(() => expect(held).toHaveLength(1));
    const cancelling = local.call("DELETE", `/jobs/${id}`);
    await until(() => expect(held).toHaveLength(2));
    await sweep(id, "ABORTED");
    release(held);
    expect((await cancelling).status).toBe(200);
    expect((await local.call("GET", `/jobs/${id}`)).body.report.error.code).toBe("cancelled");
  });
});

describe("a large upload's job", () => {
  const jobIds = async () =>
    (await local.names("work/")).flatMap((name) => /^(upload-\w+)\/job\.json$/.exec(name)?.[1] ?? []);

  test("cannot be cancelled once it has ended, and can before, within the http role", async () => {
    expect((await local.upload("keep/a.csv", LARGE)).status).toBe("ok");
    const [ended] = await jobIds();
    expect((await local.call("DELETE", `/jobs/${ended}`)).body).toMatchObject({ status: 409, code: "job-ended" });

    const held = hold(({ caller, key }) => caller === "batch" && key === "inbox/keep/a.csv");
    await local.put("inbox/keep/a.csv", `${LARGE}1\n`);
    await until(() => expect(held).not.toEqual([]));
    const id = (await jobIds()).find((each) => each !== ended);
    expect((await local.call("DELETE", `/jobs/${id}`)).status).toBe(200);
    await until(() => expect(local.events.at(-1)).toMatchObject({ trigger: "upload", errorCode: "cancelled" }));
    release(held);
    expect(await local.names("outbox/keep/a.csv/")).toEqual(["report.json"]);
    expect((await local.call("DELETE", `/jobs/${id}`)).status).toBe(200);
  });
});
