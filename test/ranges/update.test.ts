// A job in ranges, during which the stack is updated. The test calls the tasks as the state machine would, and at the
// moment of the update it rewrites the job's documents into the form in which the last release stored them.
import { expect, it, onTestFinished } from "vitest";
import { cloudLimits } from "../../lib/jobs/limits.ts";
import { useStack } from "../support/aws.ts";
import { storedIn } from "./support.ts";

const local = useStack({ partMb: 0.006 });

const linesOf = (ids) => `id,word\n${ids.map((id) => `${id},old\n`).join("")}`;
const IDS = [...Array(1000).keys()];
const EVEN = IDS.filter((id) => id % 2 === 0);
const RECIPE = Buffer.from(JSON.stringify({ steps: [{ filter: "id % 2 = 0" }] })).toString("base64");

/** What the last release stored for a column, in place of its statistics. */
function releasedColumn(digits, misfit, outline, rows) {
  const numbers = { digits, scale: 0, long: false, thousands: "", misfit };
  const dates = { dates: [], twoWayDate: null, time: false, zoned: false };
  const text = { markers: false, padded: false, formulas: false, words: misfit ? rows : 0 };
  const evidence = { ".": numbers, ",": numbers, twoWay: null, ...dates, ...text };
  return { evidence, outlines: [outline], hasEmpty: false, numbers: misfit ? 0 : rows };
}

const RELEASED_STATS = { findings: [releasedColumn(3, null, "9", 200), releasedColumn(0, "old", "a", 200)], rows: 200 };
const ADDED_SINCE = ["cites", "stats", "namedStats"];

async function update(id) {
  const asReleased = (key, value) =>
    ADDED_SINCE.includes(key) ? undefined : key === "typing" || key === "fit" ? RELEASED_STATS : value;
  for (const name of await local.names(`work/${id}/`)) {
    const key = `work/${id}/${name}`;
    if (/^rounds\/.*\.json$|^surveys\//.test(name))
      await local.put(key, JSON.stringify(await local.json(key), asReleased).replace('"state":', '"course":'));
  }
}

function holdFunctionsTo(wholeFileBytes) {
  const before = { ...cloudLimits };
  Object.assign(cloudLimits, { wholeFileBytes });
  onTestFinished(() => void Object.assign(cloudLimits, before));
}

/** Run a combined job, and update the stack the first time that it comes to `moment`. */
async function runJob(id, contents, moment) {
  let isUpdated = false;
  const reach = async (now) => {
    if (now !== moment || isUpdated) return;
    isUpdated = true;
    await update(id);
  };
  const task = (name, more) => local.invoke("batch", { task: name, id, ...more });
  const eachFile = async (name) => {
    for (const file of await local.json(`work/${id}/files.json`)) await task(name, { file });
  };
  const passes = async (given) => {
    let plan = await task("nextRound", { plan: given });
    while (plan.due) {
      await reach("before a pass");
      for (const part of await local.json(plan.due)) await task("runPart", { part });
      await reach("between passes");
      plan = await task("nextRound", { plan });
    }
    return plan;
  };

  for (const [index, content] of contents.entries()) await local.put(`data/${id}/${index}.csv`, content);
  const order = { id, trigger: "job", source: `data/${id}/`, mode: "combined", recipe: RECIPE };
  await local.put(`work/${id}/job.json`, JSON.stringify({ version: 1, ...order, startedAt: new Date() }));
  let plan = await passes(await task("plan"));
  if (contents.length > 1) {
    await eachFile("surveyFile");
    await reach("after the statistics");
    await task("agreeTypes");
    plan = await passes(plan);
    await eachFile("makePart");
    await passes(plan);
  }
  await reach("before the last stage");
  await task("combine");
  expect(isUpdated).toBe(true);
  return storedIn(local, `jobs/${id}/`);
}

it.each(["before a pass", "between passes"])("starts its ranges again after an update %s", async (moment) => {
  holdFunctionsTo(7000);
  const { report, result } = await runJob(moment.replaceAll(" ", "-"), [linesOf(IDS)], moment);
  expect(report).toMatchObject({ status: "ok", parts: 2, rows: { in: 1000, out: 500 } });
  expect(result).toBe(linesOf(EVEN));
});

it("plans a large file's ranges again after an update that follows the statistics of a batch", async () => {
  holdFunctionsTo(7000);
  const { report, result } = await runJob("batch", [linesOf(IDS), linesOf([1, 2])], "after the statistics");
  expect(report).toMatchObject({ status: "ok", files: { ok: 2 } });
  expect((await local.json("work/batch/notes/0/0")).report.parts).toBe(2);
  expect(result).toBe(linesOf([...EVEN, 2]));
});

it("runs the file whole after an update before the last stage", async () => {
  const { report, result } = await runJob("whole", [linesOf(IDS)], "before the last stage");
  expect(report).toMatchObject({ status: "ok", rows: { in: 1000, out: 500 } });
  expect(report.parts).toBeUndefined();
  expect(result).toBe(linesOf(EVEN));
});

it("asks for a new job after an update before the last stage, if no function can take the file whole", async () => {
  holdFunctionsTo(7000);
  const { report } = await runJob("too-large", [linesOf(IDS)], "before the last stage");
  expect(report).toMatchObject({ status: "failed", error: { code: "cannot-cut" }, outputs: [] });
  expect(report.error.message).toContain("the stack was updated while the job ran. Run the job again.");
});
