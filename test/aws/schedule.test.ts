import { afterEach, describe, expect, test } from "vitest";
import { plan } from "../../lib/jobs/batch/plan.ts";
import { takeNew } from "../../lib/jobs/batch/taken.ts";
import { dueSlots } from "../../lib/jobs/schedule/tick.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { UNGUARDED } from "../../lib/watch/guard.ts";
import { refuse, useStack } from "../support/aws.ts";

test.each([
  [{ cron: "0 6 * *" }, /five fields/],
  [{ cron: "0 0 6 * * *" }, /five fields/],
  [{ cron: "61 6 * * *" }, /cannot be read.*61/],
  [{ cron: "0 6 30 2 *" }, /never comes/],
  [{ timezone: "Europe/Pariss" }, /did you mean "Europe\/Paris"/],
  [{ from: "inbox/x/" }, /not under data\//],
  [{ from: "data/../recipes/" }, /"\.\."/],
])("the schedule %j is refused", (wrong, message) => {
  expect(() => parseRecipe({ steps: [], schedule: { cron: "0 6 * * *", from: "data/", ...wrong } })).toThrow(message);
});

test.each([
  ["0 6 * * *", "2027-03-27", ["03-27T05:00", "03-28T04:00"]],
  ["30 2 * * *", "2027-03-27", ["03-27T01:30", "03-28T01:00"]],
  ["30 2 * * *", "2027-10-30", ["10-30T00:30", "10-31T00:30"]],
])("%s in Paris fires once a day as the clocks change after %s", (cron, day, slots) => {
  const [start, schedule] = [new Date(day), { cron, timezone: "Europe/Paris" }];
  const due = dueSlots(schedule, start, new Date(+start + 47 * 3_600_000));
  expect(due.map((slot) => slot.toISOString().slice(5, 16))).toEqual(slots);
});

describe("ticks", () => {
  const local = useStack();
  afterEach(async () => {
    local.fault = undefined;
    for (const name of await local.names("recipes/")) await local.bucket.remove(`recipes/${name}`);
  });

  const newYear = (day, time) => new Date(`2099-01-0${day}T${time}Z`);

  /** Stores a recipe and lets a tick see it, shortly before its first slot. */
  async function scheduled(name, schedule, steps = []) {
    await local.recipe(name, { steps, schedule: { cron: "0 6 1-9 1 *", from: `data/${name}/`, ...schedule } });
    expect(await local.tick(newYear(1, "00:00"))).toEqual([]);
  }

  async function reportsAt(time) {
    const ids = await local.tick(time);
    await Promise.all(ids.map((id) => local.executions.ended(id)));
    return Promise.all(ids.map((id) => local.json(`jobs/${id}/report.json`)));
  }

  test("a slot fires once, in its time zone, though ticks repeat, overlap or are missed", async () => {
    await local.put("data/daily/a b+%é.json", "[2,1]");
    await scheduled("daily", { timezone: "Europe/Paris" }, ["reverse"]);
    expect(await local.tick(newYear(1, "04:59"))).toEqual([]);
    await Promise.all([1, 2, 3].map(() => reportsAt(newYear(1, "05:00"))));
    expect(await local.tick(newYear(1, "05:01"))).toEqual([]);
    await reportsAt(newYear(3, "09:00"));
    const ids = [1, 2, 3].map((day) => `daily-2099010${day}T0500Z`);
    expect(local.events.map(({ job }) => job).sort()).toEqual(ids);
    expect(await local.json(`jobs/${ids[0]}/files/a b+%é.json/result.json`)).toEqual([1, 2]);
  });

  test("a tick that dies after starting a job does not run it twice, nor one that fails lose it", async () => {
    await scheduled("shaky", {});
    for (const failing of [/job\.json$/, /schedules\.json$/]) {
      local.fault = ({ key }, ...http) =>
        http[0].method === "PUT" && failing.test(key) && refuse(...http, 400, "Broken");
      await expect(local.tick(newYear(1, "06:00"))).rejects.toThrow("Broken");
    }
    local.fault = undefined;
    await local.executions.ended("shaky-20990101T0600Z");
    await reportsAt(newYear(1, "06:02"));
    expect(local.events.filter(({ recipe }) => recipe === "shaky")).toHaveLength(1);
  });

  test("a changed schedule counts from the next tick, and a broken recipe stops no other", async () => {
    await scheduled("moved", {});
    await local.recipe("broken", "steps: [");
    await local.recipe("moved", { steps: ["nonsense"], schedule: { cron: "0 7 1 1 *", from: "data/moved/" } });
    expect(await local.tick(newYear(1, "06:30"))).toEqual([]);
    expect(await reportsAt(newYear(1, "07:00"))).toMatchObject([{ error: { code: "bad-recipe" } }]);
  });

  test("onlyNew takes what is new, changed or failed before", async () => {
    const put = (name, content) => local.put(`data/fresh/${name}`, content);
    const rowsOn = async (day) => (await reportsAt(newYear(day, "06:00")))[0].rows.in;
    await scheduled("fresh", { onlyNew: true, mode: "combined" });
    await put("m.json", "[1]");
    await put("z.json", "[1,1]");
    expect(await rowsOn(1)).toBe(3);
    expect(await reportsAt(newYear(2, "06:00"))).toMatchObject([{ status: "ok", files: { total: 0 } }]);
    await put("a.json", "[1,1,1,1]");
    await put("m.json", "[1,1,1,1,1,1,1,1]");
    local.fault = ({ key }, ...http) => key === "data/fresh/a.json" && refuse(...http, 400, "Broken");
    expect(await rowsOn(3)).toBe(8);
    local.fault = undefined;
    expect(await rowsOn(4)).toBe(4);
    expect(await rowsOn(5)).toBe(0);
  });

  test("onlyNew's limit is on the new files, and the rest wait for the next slot", async () => {
    const files = [..."abcde"].map((key) => ({ key, etag: "1" }));
    const take = async (id) => (await takeNew(local.bucket, { id, name: "many" }, files, 2)).map(({ key }) => key);
    expect([await take("one"), await take("one"), await take("two"), await take("three")].join(" ")).toBe(
      "a,b a,b c,d e",
    );
  });

  test("onlyNew reads the content that it marks, and an idle slot writes no state", async () => {
    await scheduled("pinned", { onlyNew: true });
    await local.put("data/pinned/a.json", "[1]");
    local.fault = ({ key }, request, response) => {
      if (key !== "data/pinned/a.json") return false;
      // The file was replaced between the listing and this read.
      return request.headers["if-match"] !== undefined && refuse(request, response, 412, "PreconditionFailed");
    };
    expect(await reportsAt(newYear(1, "06:00"))).toMatchObject([{ error: { code: "input-changed" } }]);
    local.fault = undefined;
    expect(await reportsAt(newYear(2, "06:00"))).toMatchObject([{ rows: { in: 1 } }]);
    const written = [];
    local.fault = ({ key }, { method }) => void (method === "PUT" && written.push(key));
    expect(await reportsAt(newYear(3, "06:00"))).toMatchObject([{ files: { total: 0 } }]);
    expect(written).toContain("state/schedules.json");
    expect(written).not.toContain("state/taken/pinned.json");
  });

  test("slots that overlap do not share a file, and a retried plan keeps its own", async () => {
    const [a, b] = ["a", "b"].map((key) => ({ key, etag: "1" }));
    const take = (id, files) => takeNew(local.bucket, { id, name: "overlap" }, files);
    expect([await take("one", [a]), await take("two", [a, b]), await take("one", [a, b])]).toEqual([[a], [b], [a]]);
  });
});

test("the state of a job over 100,000 files is a few bytes", async () => {
  const written = new Map();
  const bucket = {
    list: async (prefix) => Array.from({ length: 100_000 }, (_, n) => ({ key: `${prefix}${n}.csv`, etag: "e" })),
    fullKey: (key) => key,
    write: async (key, body) => written.set(key, body),
  };
  const job = { id: "big", trigger: "job", source: "data/", mode: "each", recipe: btoa("steps: []") };
  const state = await plan(
    { bucket, steps: [], guard: UNGUARDED, cutting: { fromBytes: Infinity, partBytes: Infinity } },
    job,
  );
  expect(JSON.parse(written.get(state.files))).toHaveLength(100_000);
  expect(JSON.stringify(state).length).toBeLessThan(200);
});

test("an onlyNew slot over more files than a job may have takes the few that are new", async () => {
  const listed = Array.from({ length: 250_002 }, (_, n) => ({ key: `data/${n}`, etag: "e" }));
  const written = new Map();
  const bucket = {
    list: async () => listed,
    head: async () => undefined,
    read: async () => ({ content: JSON.stringify({ version: 1, files: listed.slice(1) }), etag: "e" }),
    write: async (key, body) => written.set(key, body),
    fullKey: (key) => key,
  };
  const job = { id: "slot", trigger: "schedule", source: "data/", onlyNew: true, recipe: btoa("steps: []") };
  const state = await plan(
    { bucket, steps: [], guard: UNGUARDED, cutting: { fromBytes: Infinity, partBytes: Infinity } },
    job,
  );
  expect(JSON.parse(written.get(state.files))).toMatchObject([{ key: "data/0" }]);
});
