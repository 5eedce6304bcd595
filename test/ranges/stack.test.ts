import { describe, expect, it, onTestFinished } from "vitest";
import { cloudLimits } from "../../lib/jobs/limits.ts";
import { assemble } from "../../lib/storage/assemble.ts";
import { refuse, until, useStack } from "../support/aws.ts";
import { settingsFrom } from "../support/property.ts";
import { chooser, DATA, fileOf, recipeOf } from "./files.ts";
import { essenceOf, isPartNote, runWhole, storedIn } from "./support.ts";

const local = useStack({ partMb: 0.006 });

const csvOf = (count, word) => `id,word\n${Array.from({ length: count }, (_, index) => `${index},${word}\n`).join("")}`;
const FILTER = { steps: [{ filter: "id % 2 = 0" }] };

function setFault(fault) {
  local.fault = fault;
  onTestFinished(() => void (local.fault = undefined));
}

/** The functions run in this process, so a file of a few kilobytes can be made too large for one. */
function holdFunctionsTo(wholeFileBytes) {
  const before = { ...cloudLimits };
  Object.assign(cloudLimits, { wholeFileBytes });
  onTestFinished(() => void Object.assign(cloudLimits, before));
}

const { seed: firstSeed, numRuns } = settingsFrom(11)(1);
const SEEDS = Array.from({ length: numRuns }, (_, run) => firstSeed + run);

async function seeded(seed) {
  const choose = chooser(seed);
  const given = { ...fileOf(choose), recipe: recipeOf(choose), data: DATA };
  await local.put("data/lands.csv", DATA["lands.csv"]);
  await local.recipe(`r${seed}`, given.recipe);
  return { choose, given, whole: essenceOf(await runWhole(given)) };
}

describe("a large file on the stack", { timeout: 180_000 }, () => {
  it.each(SEEDS)("is uploaded, and each range's first attempt fails before its note (seed %i)", async (seed) => {
    const { given, whole } = await seeded(seed);
    const tried = new Set();
    setFault((call, request, response) => {
      if (!isPartNote(call, request) || tried.has(call.key)) return false;
      tried.add(call.key);
      return refuse(request, response, 400, "Broken");
    });
    const report = await local.upload(`r${seed}/${given.name}`, given.content);
    expect(essenceOf(await storedIn(local, `outbox/r${seed}/${given.name}/`))).toEqual(whole);
    if (!whole.error) expect(tried.size).toBeGreaterThanOrEqual(report.parts);
  });

  it.each(SEEDS)("is overwritten while its ranges are read, and no two versions mix (seed %i)", async (seed) => {
    const { choose, given, whole } = await seeded(seed);
    const key = `inbox/r${seed}/twice-${given.name}`;
    let left = 1 + choose.below(8);
    setFault(({ caller }, { headers }) => {
      if (caller === "batch" && headers.range && --left === 0) void local.put(key, given.content);
      return false;
    });
    await local.put(key, given.content.replaceAll("1", "2"));
    const folder = `outbox/r${seed}/twice-${given.name}/`;
    await until(async () => expect(essenceOf(await storedIn(local, folder))).toEqual(whole));
  });

  it("is one of a job's files, or a combined job's only one", async () => {
    await local.put("data/two/big.csv", csvOf(1000, "old"));
    await local.put("data/two/small.csv", csvOf(3, "old"));
    await local.recipe("even", FILTER);
    const whole = await runWhole({ recipe: FILTER, content: csvOf(1000, "old") });
    const each = await local.job({ recipe: "even", source: "data/two/", mode: "each" });
    expect(essenceOf(await storedIn(local, `jobs/${each.id}/files/big.csv/`))).toEqual(essenceOf(whole));
    expect(await local.json(`jobs/${each.id}/report.json`)).toMatchObject({
      parts: 2,
      rows: { out: 502 },
      files: { ok: 2 },
    });
    const combined = await local.job({ recipe: "even", source: "data/two/big.csv", mode: "combined" });
    expect(await storedIn(local, `jobs/${combined.id}/`)).toMatchObject({ report: { parts: 2 }, result: whole.result });
  });

  const secondRangeDies = (call, request, response) =>
    isPartNote(call, request) && call.key.endsWith("/1.json") && refuse(request, response, 400, "Broken");

  it("runs whole if it fits and a range dies on every attempt", async () => {
    setFault(secondRangeDies);
    await local.recipe("even", FILTER);
    expect(await local.upload("even/dies.csv", csvOf(1000, "old"))).toMatchObject({ status: "ok", rows: { out: 500 } });
  });

  it("fails, and loses no rows in silence, if it does not fit and a range dies on every attempt", async () => {
    holdFunctionsTo(7000);
    setFault(secondRangeDies);
    await local.recipe("even", FILTER);
    const report = await local.upload("even/dies-too.csv", csvOf(1000, "old"));
    expect(report).toMatchObject({ status: "failed", error: { code: "crashed" }, outputs: [] });
  });

  it.each([
    [7000, { error: { code: "input-changed" } }],
    [1e9, { status: "ok", rows: { out: 600 } }],
  ])("in a job is overwritten, where a function takes %i bytes", async (bytes, expected) => {
    holdFunctionsTo(bytes);
    await local.put("data/moving.csv", csvOf(1000, "old"));
    await local.recipe("even", FILTER);
    let replaced;
    setFault((_, { headers }) => {
      if (headers.range) replaced ??= local.put("data/moving.csv", csvOf(1200, "new"));
      return false;
    });
    const { id } = await local.job({ recipe: "even", source: "data/moving.csv", mode: "combined" });
    expect(await local.json(`jobs/${id}/report.json`)).toMatchObject(expected);
  });

  it.each([
    ["step 1 (sort): it needs all the rows at once. Put a group", { sort: "-id" }],
    ["step 1 (group): it adds up values that are not exact", { group: { aggregate: { third: "sum(id / 4)" } } }],
  ])("is refused before any range is run if it does not fit: %s", async (words, step) => {
    holdFunctionsTo(7000);
    const calls = [];
    setFault(({ caller }) => !calls.push(caller));
    await local.recipe("refused", { steps: [step] });
    const { error } = await local.upload(`refused/${Object.keys(step)[0]}.csv`, csvOf(1000, "old"));
    expect(error.code).toBe("cannot-cut");
    expect(error.message).toContain(`7,898 bytes, and one function takes 7,000. It cannot run in parts: ${words}`);
    expect(calls).not.toContain("batch");
  });

  it.each([
    [{ steps: [...FILTER.steps, { group: { by: "word", aggregate: { n: "count(*)", sum: "sum(id)" } } }] }],
    [{ ...FILTER, columns: { id: "integer", word: "text" }, otherColumns: "drop" }],
  ])("among a combined job's files is cut, and their parts run side by side: %j", async (recipe) => {
    const contents = [csvOf(300, "a"), csvOf(1500, "b"), csvOf(700, "a")];
    const together = contents.map((content, index) => (index === 0 ? content : content.replace(/.*\n/, ""))).join("");
    const whole = await runWhole({ recipe, content: together });
    // So that the large file has no other way.
    holdFunctionsTo(9000);
    for (const [index, content] of contents.entries()) await local.put(`data/many/${index}.csv`, content);
    await local.recipe("many", recipe);
    const { id } = await local.job({ recipe: "many", source: "data/many/", mode: "combined" });
    const { report, result } = await storedIn(local, `jobs/${id}/`);
    expect(report).toMatchObject({ rows: whole.report.rows, files: { ok: 3 } });
    expect(await local.names(`work/${id}/bundles/0/`)).toHaveLength(report.parts);
    expect(result).toBe(whole.result);
  });

  it.each([[{ sort: "-id" }], [{ group: { aggregate: { third: "sum(id / 4)" } } }]])(
    "runs whole if it fits and %j cannot run in parts",
    async (step) => {
      const name = Object.keys(step)[0];
      const given = { recipe: { steps: [step] }, content: csvOf(1000, "old") };
      await local.recipe(name, given.recipe);
      expect((await local.upload(`${name}/a.csv`, given.content)).parts).toBeUndefined();
      expect((await storedIn(local, `outbox/${name}/a.csv/`)).result).toBe((await runWhole(given)).result);
    },
  );

  it("is put together by copies, apart from what is too small to be a part", async () => {
    const pieces = [11, 1, 0.5, 10, 6].map((size, index) => Buffer.alloc(size * 1024 ** 2, `piece ${index};`));
    for (const [index, piece] of pieces.entries()) await local.put(`work/x/${index}`, piece);
    const slices = pieces.map(({ length }, index) => ({ key: `work/x/${index}`, from: 1, to: length }));
    const sent = [];
    const note =
      (next, { commandName }) =>
      (args) => (sent.push(commandName), next(args));
    local.bucket.client.middlewareStack.add(note, { name: "note" });
    await assemble(local.bucket, [{ text: "[" }, ...slices, { text: "]" }], "work/x/all", "text/plain", null);
    local.bucket.client.middlewareStack.remove("note");
    const expected = Buffer.concat([Buffer.from("["), ...pieces.map((piece) => piece.subarray(1)), Buffer.from("]")]);
    expect((await local.bucket.read("work/x/all")).content.equals(expected)).toBe(true);
    expect(sent.filter((name) => name === "UploadPartCopyCommand")).toHaveLength(3);
  });
});
