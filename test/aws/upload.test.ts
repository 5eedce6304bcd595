import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { unwatched } from "../../functions/perform.ts";
import { createServices } from "../../lib/jobs/clients/connect.ts";
import { consumeUploads } from "../../lib/jobs/upload/queue.ts";
import { connectionFor, contextFor } from "../../local/functions.ts";
import { messageFor, refuse, useStack, vet } from "../support/aws.ts";

describe("through the queue", () => {
  const local = useStack();
  beforeAll(() => local.recipe("tidy", { steps: [{ cast: { qty: "integer" } }, { sort: "qty" }] }));

  test.each(["plain.csv", "a b+c.csv", "100%25 %2B 5%.csv", "été/größe 日本.csv", "a&b=c?#.csv"])(
    "the key %s",
    async (path) => {
      const report = await local.upload(`tidy/${path}`, "zip,qty\n00502,2\n00501,1\n");
      expect(report).toMatchObject({ status: "ok", rows: { in: 2, out: 2 }, source: { key: `inbox/tidy/${path}` } });
      expect(await local.text(`outbox/tidy/${path}/result.csv`)).toBe("zip,qty\n00501,1\n00502,2\n");
      expect(local.events.at(-1)).toMatchObject({ trigger: "upload", resultKey: `outbox/tidy/${path}/result.csv` });
    },
  );

  test("an overwrite leaves nothing of the run before, and never touches the input", async () => {
    const names = () => local.names("outbox/tidy/again/");
    expect((await local.upload("tidy/again", "id,qty\na,1\nb,1.5\n")).status).toBe("partial");
    expect(await names()).toEqual(["rejects.ndjson", "report.json", "result.csv"]);
    expect((await local.upload("tidy/again", '[{"qty":1}]')).status).toBe("ok");
    expect(await names()).toEqual(["report.json", "result.json"]);
    expect((await local.upload("tidy/again", "id,other\na,1\n")).error.code).toBe("unknown-field");
    expect(await names()).toEqual(["report.json"]);
    expect(await local.text("inbox/tidy/again")).toBe("id,other\na,1\n");
  });

  test("a path inside another upload's path keeps its own files", async () => {
    await local.upload("tidy/nest/result.json", "id,qty\na,1\n");
    await local.upload("tidy/nest", "id,qty\na,2\n");
    expect(await local.text("outbox/tidy/nest/result.json/result.csv")).toBe("id,qty\na,1\n");
  });

  test("a missing or bad recipe is named, and the same bytes run again once it is mended", async () => {
    const content = "a,b\n1,2\n";
    expect((await local.upload("tidi/x.csv", content)).error).toEqual({
      code: "missing-recipe",
      message: 'no recipe "tidi"; did you mean "tidy"?',
    });
    await local.recipe("tidi", "steps:\n  - sortt: a\n");
    expect((await local.upload("tidi/x.csv", content)).error.message).toMatch(/^line 2: .*"sort"/);
    await local.recipe("tidi", "steps:\n  - sort: a\n");
    expect((await local.upload("tidi/x.csv", content)).status).toBe("ok");
    expect((await local.upload("loose.csv", content)).error.code).toBe("missing-recipe");
  });

  test("a key that leaves no room for the result fails in its report", async () => {
    expect((await local.upload(`tidy/${"k".repeat(999)}`, "qty\n1\n")).error.code).toBe("key-too-long");
  });

  test("second collections come from data/ and from nowhere else", async () => {
    await local.put("data/more.csv", "id,qty\nb,2\n");
    const run = async (name) => {
      await local.recipe("both", { steps: [{ concat: { with: name } }] });
      return local.upload("both/x.csv", "id,qty\na,1\n");
    };
    expect((await run("more.csv")).rows.out).toBe(2);
    for (const name of ["../recipes/tidy.yaml", "/more.csv", "s3://sluice-local/data/more.csv", "absent.csv"]) {
      expect((await run(name)).error.code).toBe("missing-collection");
    }
  });

  test("a file past fauxqs's own limit goes up in one PUT, and its result in parts", async () => {
    await local.recipe("same", { steps: [] });
    const content = `id,text\n${`7,${"x".repeat(997)}\n`.repeat(18_000)}`;
    const report = await local.upload("same/big.csv", content);
    expect(report.outputs[0].etag).toMatch(/-2$/);
    expect((await local.text("outbox/same/big.csv/result.csv")) === content).toBe(true);
  });

  test("a folder marker starts no run", async () => {
    await local.put("inbox/tidy/folder/", Buffer.alloc(0));
    await local.upload("tidy/after.csv", "id,qty\na,1\n");
    expect(await local.names("outbox/tidy/folder/")).toEqual([]);
  });

  const zipcodes = new URL("../../../shared/corpora/vega-datasets/zipcodes.csv", import.meta.url);
  test("zip codes come back sorted and deduplicated with their zeros", async ({ skip }) => {
    skip(!existsSync(zipcodes), "../shared/corpora is absent");
    const text = readFileSync(zipcodes, "utf8");
    const [header, ...lines] = text.trimEnd().split("\n");
    await local.recipe("zips", { steps: [{ distinct: "zip_code" }, { sort: "zip_code" }] });
    const doubled = [header, ...lines.toReversed(), ...lines.slice(0, 5000)].join("\n");
    expect((await local.upload("zips/zipcodes.csv", doubled)).status).toBe("ok");
    const result = parse(await local.text("outbox/zips/zipcodes.csv/result.csv"), { from: 2 });
    expect(result[0][0]).toBe("00501");
    expect(result.join("\n") === parse(text, { from: 2 }).sort().join("\n")).toBe(true);
  });
});

describe("the handler", () => {
  const local = useStack({ poll: false });
  beforeAll(() => local.recipe("vet", { steps: ["vet"] }));
  afterEach(() => void (local.fault = undefined));

  let sequence = 0;
  async function uploaded(path, items) {
    const key = `inbox/vet/${path}`;
    return { key, eTag: await local.put(key, JSON.stringify(items)), sequencer: (++sequence).toString(16) };
  }

  async function failuresOf(Records, seconds = 60) {
    const services = createServices(local.environment, [vet], {
      ...connectionFor(local.s3Url, "upload"),
      maxAttempts: 1,
    });
    const { batchItemFailures } = await unwatched(consumeUploads, services)({ Records }, contextFor("upload", seconds));
    return batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
  }

  test("passes over S3's test event, and names only the messages that met a passing fault", async () => {
    const [good, unlucky] = [await uploaded("good", [1]), await uploaded("unlucky", [2])];
    const actions = [];
    local.fault = ({ key, needs }, ...http) => {
      actions.push(needs[0].action);
      return key === unlucky.key && refuse(...http, 503, "SlowDown");
    };
    const probe = { messageId: "probe", body: JSON.stringify({ Service: "Amazon S3", Event: "s3:TestEvent" }) };
    expect(await failuresOf([probe, messageFor(unlucky, "unlucky"), messageFor(good, "good")])).toEqual(["unlucky"]);
    expect(actions).toContain("sqs:ChangeMessageVisibility");
    expect(await local.names("outbox/vet/unlucky/")).toEqual([]);
    expect(await local.json("outbox/vet/good/result.json")).toEqual([1]);
  });

  test("a late or repeated event changes nothing and is not announced again", async () => {
    const old = { ...(await uploaded("order", ["old"])), sequencer: "FF" };
    const fresh = { ...(await uploaded("order", ["new"])), sequencer: "0100" };
    expect(await failuresOf([fresh, old, fresh].map((object) => messageFor(object)))).toEqual([]);
    expect(await local.json("outbox/vet/order/result.json")).toEqual(["new"]);
    expect(local.events.filter(({ source }) => source === fresh.key)).toHaveLength(1);
  });

  test("an event with only a key runs the latest object", async () => {
    for (const item of ["first", "second"]) {
      const { key } = await uploaded("bare", [item]);
      await failuresOf([messageFor({ key })]);
      expect(await local.json("outbox/vet/bare/result.json")).toEqual([item]);
    }
  });

  test("stops before the deadline with a failed report; a message that had less time is tried again", async () => {
    const objects = [await uploaded("slow", [{ do: "stall" }]), await uploaded("behind", [1])];
    const failures = await failuresOf([messageFor(objects[0], "slow"), messageFor(objects[1], "behind")], 1);
    expect((await local.json("outbox/vet/slow/report.json")).error.code).toBe("deadline");
    expect(failures).toEqual(["behind"]);
  });

  test("a download that hangs ends in a failed report too", async () => {
    const object = await uploaded("hung", [1]);
    local.fault = ({ key }) => key === object.key;
    await failuresOf([messageFor(object)], 0.5);
    expect((await local.json("outbox/vet/hung/report.json")).error.code).toBe("deadline");
  });

  test("clears what a crash left in the temporary folder, and leaves nothing", async () => {
    const scratch = local.environment.SLUICE_SCRATCH;
    mkdirSync(join(scratch, "crashed/run"), { recursive: true });
    await failuresOf([messageFor(await uploaded("clean", [1]))]);
    expect(readdirSync(scratch)).toEqual([]);
  });
});
