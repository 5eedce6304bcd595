import { describe, expect, it } from "vitest";
import { assemble } from "../../lib/storage/assemble.ts";
import { refuse, until, useStack } from "../support/aws.ts";
import { chooser, DATA, fileOf, recipeOf } from "./files.ts";
import { essenceOf, runWhole } from "./support.ts";

const local = useStack({ partMb: 0.006 });

async function storedIn(folder) {
  const report = await local.json(`${folder}report.json`);
  const name = report.outputs.find((each) => each.name.startsWith("result"))?.name;
  const result = name && (await local.bucket.read(folder + name)).content.toString("latin1");
  return { report, result, rejects: await local.text(`${folder}rejects.ndjson`) };
}

const csvOf = (count, word) => `id,word\n${Array.from({ length: count }, (_, index) => `${index},${word}\n`).join("")}`;
const isRangeNote = ({ caller, key }, { method }) =>
  caller === "batch" && method === "PUT" && /ranges\/\d+\/\d+\/\d+\.json$/.test(key);
const FILTER = { steps: [{ filter: "id % 2 = 0" }] };

describe("a large file on the stack", { timeout: 180_000 }, () => {
  it.each([11, 12])("is uploaded, and each range's first attempt dies before its note (seed %i)", async (seed) => {
    const choose = chooser(seed);
    const given = { ...fileOf(choose), recipe: recipeOf(choose), data: DATA };
    const tried = new Set();
    local.fault = (call, request, response) =>
      isRangeNote(call, request) &&
      !tried.has(call.key) &&
      tried.add(call.key) &&
      refuse(request, response, 400, "Broken");
    await local.put("data/lands.csv", DATA["lands.csv"]);
    await local.recipe(`r${seed}`, given.recipe);
    const report = await local.upload(`r${seed}/${given.name}`, given.content);
    local.fault = undefined;
    expect(report.parts).toBeGreaterThan(1);
    expect(tried.size).toBeGreaterThan(report.parts);
    expect(essenceOf(await storedIn(`outbox/r${seed}/${given.name}/`))).toEqual(essenceOf(await runWhole(given)));
  });

  it("is one of a job's files, or a combined job's only one", async () => {
    await local.put("data/two/big.csv", csvOf(1000, "old"));
    await local.put("data/two/small.csv", csvOf(3, "old"));
    await local.recipe("even", FILTER);
    const whole = await runWhole({ recipe: FILTER, content: csvOf(1000, "old") });
    const each = await local.job({ recipe: "even", source: "data/two/", mode: "each" });
    expect(essenceOf(await storedIn(`jobs/${each.id}/files/big.csv/`))).toEqual(essenceOf(whole));
    expect(await local.json(`jobs/${each.id}/report.json`)).toMatchObject({
      parts: 2,
      rows: { out: 502 },
      files: { ok: 2 },
    });
    const combined = await local.job({ recipe: "even", source: "data/two/big.csv", mode: "combined" });
    expect(await storedIn(`jobs/${combined.id}/`)).toMatchObject({ report: { parts: 2 }, result: whole.result });
  });

  it("fails, and loses no rows in silence, when a range dies on every attempt", async () => {
    local.fault = (call, request, response) =>
      isRangeNote(call, request) && call.key.endsWith("/1/1.json") && refuse(request, response, 400, "Broken");
    await local.recipe("even", FILTER);
    const report = await local.upload("even/dies.csv", csvOf(1000, "old"));
    local.fault = undefined;
    expect(report).toMatchObject({ status: "failed", error: { code: "crashed" }, outputs: [] });
  });

  it("never mixes two versions of a file that is overwritten", async () => {
    await local.recipe("even", FILTER);
    let replaced;
    local.fault = (call, request) => {
      if (isRangeNote(call, request)) replaced ??= local.put("inbox/even/twice.csv", csvOf(1000, "new"));
      return false;
    };
    await local.put("inbox/even/twice.csv", csvOf(1000, "old"));
    const { result } = await runWhole({ recipe: FILTER, content: csvOf(1000, "new") });
    await until(async () => expect((await storedIn("outbox/even/twice.csv/")).result).toBe(result));
    local.fault = undefined;
  });

  it.each([[{ sort: "-id" }], [{ group: { aggregate: { third: "sum(id / 4)" } } }]])(
    "runs whole if it fits and %j cannot run in parts",
    async (step) => {
      const name = Object.keys(step)[0];
      const given = { recipe: { steps: [step] }, content: csvOf(1000, "old") };
      await local.recipe(name, given.recipe);
      expect((await local.upload(`${name}/a.csv`, given.content)).parts).toBeUndefined();
      expect((await storedIn(`outbox/${name}/a.csv/`)).result).toBe((await runWhole(given)).result);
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
