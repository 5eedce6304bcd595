import { gzipSync } from "node:zlib";
import { afterEach, expect, test } from "vitest";
import { groupsOf } from "../../lib/jobs/batch/groups.ts";
import { runTask } from "../../lib/jobs/batch/tasks.ts";
import { createServices } from "../../lib/jobs/clients/connect.ts";
import { UNGUARDED } from "../../lib/watch/guard.ts";
import { connectionFor } from "../../local/functions.ts";
import { download, refuse, until, useStack, vet } from "../support/aws.ts";
import { csv, runFull } from "../support/run.ts";

const local = useStack();
afterEach(() => void (local.fault = undefined));

async function putAll(folder, files) {
  for (const [name, content] of Object.entries(files)) await local.put(`data/${folder}/${name}`, content);
  return `data/${folder}/`;
}

const CAST = [{ cast: { qty: "integer" } }];

test("each: a result for every file, and a bad file is named and sinks no other", async () => {
  const files = {
    "a b+%é.csv": "id,qty\na,1\n",
    "bad.csv": "id,x\nb,2\n",
    "sub/c.csv": "id,qty\nc,3\nd,x\n",
    "sub/": Buffer.alloc(0),
  };
  const job = await local.job({ recipe: { steps: CAST }, source: await putAll("each", files) });
  expect(job).toMatchObject({ status: "partial", progress: { stage: "done", done: 3, total: 3 } });
  expect(job.report).toMatchObject({
    rows: { in: 3, out: 2, rejected: 1 },
    files: { total: 3, ok: 1, partial: 1, failed: 1 },
    failures: [{ key: "data/each/bad.csv", error: { code: "unknown-field" } }],
  });
  expect(job.files.map(({ path, links }) => [path, Object.keys(links).sort().join()])).toEqual([
    ["a b+%é.csv", "report,result"],
    ["bad.csv", "report"],
    ["sub/c.csv", "rejects,report,result"],
  ]);
  expect(await download(job.files[0].links.result)).toBe("id,qty\na,1\n");
  expect(await local.text(`jobs/${job.id}/files/sub/c.csv/result.csv`)).toBe("id,qty\nc,3\n");
  expect(local.events.at(-1)).toMatchObject({ trigger: "job", job: job.id, status: "partial" });
});

test.each([
  ["types that only the files together decide", [{ sort: "code" }]],
  ["leading steps, then the rest", [{ filter: "price > 1" }, { derive: { twice: "price * 2" } }, { sort: "-twice" }]],
  ["only row-by-row steps", [{ derive: { twice: "price * 2" } }]],
  ["a summary", [{ group: { by: "code", aggregate: { total: "sum(price)" } } }]],
])("combined gives what one run gives: %s", async (_, steps) => {
  const rows = { "B.csv": "10,2\n9,1\n", "a.csv": "007,1.25\n", "é.csv": "9,3.5\n" };
  const files = Object.fromEntries(Object.entries(rows).map(([name, text]) => [name, `code,price\n${text}`]));
  const recipe = { steps, output: { format: "json" } };
  const job = await local.job({ recipe, source: await putAll("agree", files), mode: "combined" });
  const single = await runFull(recipe, csv(`code,price\n${Object.values(rows).join("")}`));
  expect(job.report).toMatchObject({ status: "ok", rows: single.report.rows });
  expect(await download(job.links.result)).toBe(single.text);
});

test("combined: rejects name their file, a bad file is left out, and maxRejects counts over all", async () => {
  const files = {
    "1.csv": "id,qty\na,1\nb,x\n",
    "2.csv.gz": gzipSync("id,qty\nz,9\n").subarray(0, 15),
    "3.csv": "id,qty\nc,y\nd,4\n",
  };
  const order = { source: await putAll("rejects", files), mode: "combined" };
  const job = await local.job({ ...order, recipe: { steps: [...CAST, "reverse"] } });
  expect(job.report).toMatchObject({ status: "partial", rows: { in: 4, out: 2, rejected: 2 } });
  expect(job.report.failures.map(({ key }) => key)).toEqual(["data/rejects/2.csv.gz"]);
  expect(await download(job.links.result)).toBe("id,qty\nd,4\na,1\n");
  expect((await download(job.links.rejects)).trimEnd().split("\n").map(JSON.parse)).toMatchObject([
    { file: "data/rejects/1.csv", line: 3 },
    { file: "data/rejects/3.csv", line: 2 },
  ]);
  for (const maxRejects of [0, 1]) {
    const strict = await local.job({ ...order, recipe: { steps: CAST, maxRejects } });
    expect(strict.report.error.code).toBe("too-many-rejects");
    expect(Object.keys(strict.links).sort()).toEqual(["rejects", "report"]);
  }
});

test("a source is a key, else a folder, else the start of keys; one with no file fails", async () => {
  await putAll("src", { x: "[1]", "x2/a": "[2]", "x2/b": "[3]", "x2-old/a": "[4]", y1: "[5]", y2: "[6]" });
  const run = (source) => local.job({ recipe: { steps: [] }, source });
  const paths = async (source) => (await run(source)).files.map(({ path }) => path);
  expect(await paths("data/src/x")).toEqual(["x"]);
  expect(await paths("data/src/x2")).toEqual(["a", "b"]);
  expect(await paths("data/src/y")).toEqual(["y1", "y2"]);
  expect((await run("data/src/z")).report.error.code).toBe("no-input");
});

test.each(["each", "combined"])(
  "%s: a passing fault is retried, and a file that always crashes is named",
  async (mode) => {
    const source = await putAll("crash", { "always.json": "[1]", "once.json": "[2]" });
    let hasFailed = false;
    local.fault = ({ key }, ...http) => {
      const isFirst = key === "data/crash/once.json" && !hasFailed && (hasFailed = true);
      return (isFirst || key === "data/crash/always.json") && refuse(...http, 400, "Broken");
    };
    const { report } = await local.job({ recipe: { steps: [] }, source, mode });
    expect(report).toMatchObject({ status: "partial", rows: { out: 1 } });
    expect(report.failures).toMatchObject([{ key: "data/crash/always.json", error: { code: "crashed" } }]);
  },
);

test("a stage that keeps failing ends the job with a failed report and a failed execution", async () => {
  local.fault = ({ key }, ...http) => /files\.json$/.test(key) && refuse(...http, 400, "Broken");
  const job = await local.job({ recipe: { steps: [] }, source: await putAll("stop", { a: "[1]" }) });
  expect(job.report.error.code).toBe("job-stopped");
  expect(await local.executions.ended(job.id)).toBe(false);
});

test("a running job shows its progress, and keeps the recipe that it started with", async () => {
  await local.recipe("changing", { steps: ["reverse"] });
  const source = await putAll("progress", { a: "[1,2]", b: "[3,4]" });
  const held = [];
  local.fault = ({ key }, ...http) => key === "data/progress/b" && held.push(http) > 0;
  const { id } = (await local.call("POST", "/jobs", { recipe: "changing", source })).body;
  const running = { id, status: "running", progress: { stage: "running", done: 1, total: 2 } };
  await until(async () => expect((await local.call("GET", `/jobs/${id}`)).body).toEqual(running));
  await local.recipe("changing", { steps: [] });
  local.fault = undefined;
  for (const http of held) refuse(...http, 400, "Broken");
  await local.executions.ended(id);
  expect(await local.json(`jobs/${id}/files/b/result.json`)).toEqual([4, 3]);
});

test("small files share an invocation, a large one has its own, and a job stays wide", () => {
  const lengthsFor = (sizes, key = "k") => {
    const files = sizes.map((_, index) => ({ index, key, path: key }));
    const groups = groupsOf(files, sizes);
    expect(groups.flat()).toEqual(files);
    for (const group of groups) expect(JSON.stringify(group).length).toBeLessThan(128 * 1024);
    return groups.map((group) => group.length);
  };
  expect(lengthsFor([1, 1, 1e9, 1e9, 1, 1, 1])).toEqual([2, 1, 1, 3]);
  expect(lengthsFor(Array(200).fill(1000))).toEqual(Array(20).fill(10));
  expect(lengthsFor(Array(5000).fill(1000))).toHaveLength(100);
  expect(Math.max(...lengthsFor(Array(1000).fill(0), "\u0001".repeat(1000)))).toBeLessThan(10);
});

test("only a group's first file can fail for lack of time; the others are handed back", async () => {
  const source = await putAll("shared", { a: "[1]", b: '[{"do":"stall"}]', c: "[3]" });
  const job = { version: 1, id: "shared", source, mode: "each", recipe: btoa("steps: [vet]") };
  await local.put("work/shared/job.json", JSON.stringify(job));
  const files = [..."abc"].map((path, index) => ({ index, path, key: source + path }));
  const services = createServices(local.environment, [vet], connectionFor(local.s3Url, "batch"));
  const leftOf = (group) =>
    runTask(
      { ...services, guard: UNGUARDED, deadline: Date.now() + 700 },
      { task: "runFile", id: job.id, files: group },
    );
  expect(await leftOf(files)).toEqual(files.slice(1));
  expect(await local.names("work/shared/notes/0/")).toEqual(["0"]);
  expect(await leftOf(files.slice(1))).toEqual(files.slice(2));
  expect((await local.json("jobs/shared/files/b/report.json")).error.code).toBe("deadline");
});
