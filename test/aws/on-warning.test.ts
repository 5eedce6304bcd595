import { expect, test } from "vitest";
import { useStack } from "../support/aws.ts";

const local = useStack();

const TITLED = "Stock list\n\nitem,qty\ntea,3\nrye,5\n";
const STRICT = { onWarning: "fail", steps: [] };

async function job(recipe, mode) {
  await local.put("data/stock/a.csv", "item,qty\noat,1\n");
  await local.put("data/stock/b.csv", TITLED);
  return local.job({ recipe, source: "data/stock/", mode });
}

test("each: a warning fails its file and no other", async () => {
  const { status, report, files } = await job(STRICT, "each");
  expect(status).toBe("partial");
  expect(report.failures).toMatchObject([{ key: "data/stock/b.csv", error: { code: "warning", line: 3 } }]);
  expect(files.map(({ links }) => "result" in links)).toEqual([true, false]);
});

test.each([
  ["a file", STRICT, "title-skipped"],
  [
    "the last stage",
    { onWarning: { assertion: "fail" }, steps: [{ assert: { rules: { few: "count(*) < 2" }, else: "warn" } }] },
    "assertion",
  ],
])("combined: a warning of %s fails the job", async (_, recipe, code) => {
  const { report, links } = await job(recipe, "combined");
  expect(report).toMatchObject({
    status: "failed",
    error: { code: "warning", message: expect.stringContaining(code) },
  });
  expect(links.result).toBeUndefined();
});

test("combined: an ignored warning is left out", async () => {
  const { report } = await job({ onWarning: { default: "fail", "title-skipped": "ignore" }, steps: [] }, "combined");
  expect(report).toMatchObject({ status: "ok", warnings: [], rows: { out: 3 } });
});

test("a schedule's slot with no file gives a warning like any other", async () => {
  await local.recipe("daily", { ...STRICT, schedule: { cron: "0 6 1 1 *", from: "data/none/" } });
  await local.tick(new Date("2099-01-01T00:00Z"));
  const [id] = await local.tick(new Date("2099-01-01T06:00Z"));
  await local.executions.ended(id);
  const { error } = await local.json(`jobs/${id}/report.json`);
  expect(error).toMatchObject({ code: "warning", message: expect.stringContaining("no-files") });
});

test("over HTTP the problem document has the warning's details", async () => {
  await local.recipe("strict", STRICT);
  const reply = await local.fetch("/recipes/strict/run?filename=in.csv", { method: "POST", body: TITLED });
  expect(reply.status).toBe(422);
  expect(await reply.json()).toMatchObject({ code: "warning", line: 3, fixes: [{ set: { "input.skip": 2 } }] });
});
