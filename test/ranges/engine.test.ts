import { describe, expect, it } from "vitest";
import * as z from "zod";
import { explainPlan } from "../../lib/engine/plan.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { itemStep } from "../../lib/steps/step.ts";
import { settingsFrom } from "../support/property.ts";
import { chooser, DATA, fileOf, recipeOf } from "./files.ts";
import { essenceOf, runInRanges, runWhole } from "./support.ts";

async function expectSame(given, partBytes) {
  const whole = await runWhole(given);
  const cut = await runInRanges(given, partBytes);
  expect(essenceOf(cut), JSON.stringify([given.name, given.recipe, cut.report.error])).toEqual(essenceOf(whole));
  return cut;
}

const csvOf = (header, count, rowOf) =>
  `${[header, ...Array.from({ length: count }, (_, index) => rowOf(index))].join("\n")}\n`;

describe("a file in ranges gives what a single run gives", { timeout: 120_000 }, () => {
  const { seed, numRuns } = settingsFrom(1)(4);
  it.each(Array.from({ length: numRuns }, (_, run) => seed + run))(
    "for the file and recipe of seed %i",
    async (own) => {
      const choose = chooser(own);
      await expectSame({ ...fileOf(choose), recipe: recipeOf(choose), data: DATA }, 4000 + choose.below(4000));
    },
  );

  it("past the size at which every row is watched, with a cell that is longer than a range", async () => {
    const long = `"${"7,Oslo,1\n".repeat(20_000)}"`;
    const rowOf = (index) =>
      index === 9000 ? `1,${long},2` : index % 7000 === 6999 ? "\n1,y,2,z" : `${index},Köln,${index % 9}`;
    const content = csvOf("id,city,qty", 30_000, rowOf);
    const { report } = await expectSame({ content, recipe: { steps: [{ filter: "qty = 2" }] } }, 120_000);
    expect(report).toMatchObject({ parts: 5, rows: { rejected: 4 } });
  });

  it("with means that are the same to the last bit", async () => {
    const { below } = chooser(5);
    const content = csvOf("k,x", 9000, () => `${below(3000)},${below(1e9) - 5e8}${below(1e6)}.${below(1e4)}`);
    const recipe = { steps: [{ group: { by: "k", aggregate: { mean: "printf('%.17g', avg(x))" } } }] };
    expect((await expectSame({ content, recipe }, 120_000)).report.status).toBe("ok");
  });

  it("with numbers that a double would change, among the rows that are kept", async () => {
    const lines = Array.from(
      { length: 60 },
      (_, index) => `{"id":${9007199254740993n + BigInt(index)},"k":${index % 3}}\n`,
    );
    const given = { name: "in.ndjson", content: lines.join(""), recipe: { steps: [{ distinct: "k" }] } };
    expect((await expectSame(given, 600)).result).toBe(lines.slice(0, 3).join(""));
  });

  it("when a range of NDJSON starts with a byte-order mark", async () => {
    const content = '\uFEFF{"a":1}\n{"a":2}\n\n{"a":3}\n'.repeat(3);
    const { report } = await expectSame({ name: "in.ndjson", content, recipe: { steps: [] } }, 28);
    expect(report.rows).toEqual({ in: 9, out: 9, rejected: 0, skipped: 3 });
  });

  it("in a code page that the recipe names", async () => {
    const content = Buffer.from(
      csvOf("id,city", 600, (index) => `${index},Köln`),
      "latin1",
    );
    const recipe = { input: { encoding: "windows-1252" }, steps: [{ filter: "id > 9" }], output: { like: "input" } };
    expect((await expectSame({ content, recipe }, 3000)).report.status).toBe("ok");
  });

  it.each([
    ["in.csv", csvOf("id,k,x", 1200, (index) => `${index},city ${index % 7},${index % 90}.5`)],
    ["in.ndjson", csvOf('{"id":0,"k":"","x":1}', 400, (index) => `{"id":${index},"k":"city","x":${index % 90}.5}`)],
  ])("reading each range of a clean %s once", async (name, content) => {
    const recipe = {
      steps: [{ filter: "x > 9" }, { top: { n: 3, by: "-x" } }, { validate: { rules: { no: "false" } } }],
    };
    const { report, runs } = await expectSame({ name, content, recipe }, 6000);
    expect([report.rows.rejected, runs]).toEqual([3, report.parts]);
  });

  it("when only the rows that were reduced away show how the dates are spelled", async () => {
    const dayOf = (index) =>
      index === 300 ? "01/25/2025" : index === 400 ? "tbd" : `0${1 + (index % 3)}/0${9 - (index % 3)}/2025`;
    const content = csvOf("k,day", 600, (index) => `${index % 3},${dayOf(index)}`);
    const recipe = { steps: [{ distinct: "k" }, { derive: { month: "month(day)" } }] };
    expect((await expectSame({ content, recipe }, 4000)).result).toContain("0,01/09/2025,1\n");
  });

  it("with the positions of rejects that have no line", async () => {
    const content = csvOf("id,tags", 300, (index) => `${index},a;b`);
    const steps = [
      { explode: { field: "tags", split: ";" } },
      { template: { text: "{id}", as: "name" } },
      { validate: { rules: { some: "id <> 150" } } },
      { template: { text: "{id}", as: "do" } },
      "rejectEach200th",
    ];
    const own = itemStep({
      name: "rejectEach200th",
      summary: "Set some items aside.",
      options: z.strictObject({}),
      examples: [],
      rowByRow: () => true,
      *run(items, _, context) {
        for (const [position, item] of [...items].entries()) {
          if (item.id % 200 === 199) context.reject(item, position, "so");
          else yield item;
        }
      },
    });
    const { rejects } = await expectSame({ content, recipe: { steps }, steps: [own] }, 1000);
    expect(rejects.match(/(?<="position":)\d+/g)).toEqual(["300", "301", "396", "397"]);
  });

  it("with the warnings that take rows of two ranges", async () => {
    const rowOf = (index) => (index === 0 ? "1.5,,$2" : index === 499 ? "1.50,,€2" : `${index},${index},$1`);
    const recipe = {
      columns: { k: "number", n: "integer", cost: "number" },
      steps: [{ join: { with: [{ k: 1.5 }], on: "k" } }, { distinct: "n" }],
    };
    const { report } = await expectSame({ content: csvOf("k,n,cost", 500, rowOf), recipe }, 3000);
    const codes = report.warnings.map(({ code }) => code);
    expect(codes).toEqual(["two-currencies", "key-spellings", "unmatched-rows", "empty-key"]);
  });

  it("when a rule holds in each range and not in them all", async () => {
    const content = csvOf("id,x", 600, (index) => `${index},1`);
    const { report } = await expectSame(
      { content, recipe: { steps: [{ assert: { rules: { few: "sum(x) < 599" } } }] } },
      2000,
    );
    expect(report.error.message).toContain("sum(x) is 600");
  });
});

describe("what cannot be exact is refused", { timeout: 60_000 }, () => {
  const content = csvOf("id,x", 600, (index) => `${index},1`);
  it.each([
    ["step 2 (sort): it needs all the rows", { recipe: { steps: [{ filter: "x > 0" }, { sort: "x" }] } }],
    ["step 1 (group): median(…) needs", { recipe: { steps: [{ group: { aggregate: { m: "median(x)" } } }] } }],
    ["Put a distinct step before it", { recipe: { steps: [{ assert: { rules: { m: "count(distinct x) > 0" } } }] } }],
    ["Cast them first", { recipe: { steps: [{ group: { aggregate: { m: "sum(x / 3)" } } }] } }],
    [
      "Do that in a derive step",
      { content: `${content}a,b\n`, recipe: { steps: [{ group: { aggregate: { m: "first(x) + 1" } } }] } },
    ],
    ["xlsx cannot be put together", { recipe: { steps: [], output: { format: "xlsx" } } }],
    ["Send the file unpacked", { content: Buffer.from("1f8b0800", "hex") }],
    ["Send it as CSV, TSV or NDJSON", { name: "in.json", content: JSON.stringify([{ a: 1 }, { a: 2 }], null, 2) }],
    ["set input.encoding", { content: Buffer.from(`${content}1,Köln\n`, "latin1") }],
  ])("%s", async (words, given) => {
    const { report, runs } = await runInRanges({ content, recipe: { steps: [] }, ...given }, 2000);
    expect(report.error).toMatchObject({ code: "cannot-cut", message: expect.stringContaining(words) });
    expect(runs).toBe(0);
  });

  it("once the ranges have been read, if only the file's middle shows why", async () => {
    const wide = csvOf("id,x", 600, (index) => `${index},${index === 300 ? `0.${"1".repeat(40)}` : 1}`);
    const steps = [{ assert: { rules: { some: "count(*) > 0" } } }, { group: { aggregate: { x: "sum(x)" } } }];
    const { report } = await runInRanges({ content: wide, recipe: { steps } }, 1500);
    expect(report.error).toMatchObject({ code: "cannot-cut", message: expect.stringContaining("Cast them first") });
  });

  it("and the plan says which steps run in parts", () => {
    const explained = (steps) => explainPlan(parseRecipe(Buffer.from(JSON.stringify({ steps }))));
    expect(explained([{ filter: "x > 0" }, { group: { by: "x" } }, { sort: "x" }])).toContain(
      "step 1 (filter): on each part\n  step 2 (group): reduces each part, then merges them\n  step 3 (sort): once",
    );
    expect(explained([{ sort: "x" }])).toContain("from running in parts:\n  step 1 (sort): it needs all the rows");
  });
});
