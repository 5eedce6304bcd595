// The `field` and `fixes` of the problems that declared columns and table steps give.
import { expect, test } from "vitest";
import { withSettings } from "../../cli/settings.ts";
import { csv, file, runFull } from "../support/run.ts";

const ORDERS = csv("id,price\n1,$5\n2,€6\n");

test("the fix for missing columns lets them be absent, and keeps their other options", async () => {
  const recipe = {
    steps: [],
    columns: { id: "integer", price: "text", qty: "integer", day: { type: "date", aliases: "on" } },
  };
  const { error } = (await runFull(recipe, ORDERS)).report;
  expect(error).toMatchObject({ code: "missing-column", field: "qty", count: 2 });
  expect(error.fixes[0].set["columns.day"]).toEqual({ type: "date", aliases: ["on"], mayBeAbsent: true });
  const { report } = await runFull(withFix(recipe, error), ORDERS);
  expect(report.error).toBeUndefined();
  expect(report.rows.out).toBe(2);
});

test.each([
  ["is required", { columns: { qty: { type: "integer", required: true } } }],
  ["comes from a Table Schema", { columns: "schema.json" }],
])("a missing column that %s has no fix", async (_, recipe) => {
  const collections = { "schema.json": file("schema.json", '{"fields": [{"name": "qty"}]}') };
  const { error } = (await runFull({ ...recipe, steps: [] }, ORDERS, { collections })).report;
  expect(error).toMatchObject({ code: "missing-column", field: "qty" });
  expect(error.fixes).toBeUndefined();
});

test.each([
  ["two-currencies", "price", { derive: { total: "sum(price) over ()" } }],
  ["name-clash", "price", { rename: { id: "price" } }],
  ["bad-expression", "id", { derive: { inner: "id.part" } }],
])("%s names the field %s", async (code, field, step) => {
  expect((await runFull([step], ORDERS)).report.error).toMatchObject({ code, field });
});

test.each([[{ sort: "size" }], [{ top: { n: 3, by: ["-size", "id"] } }], [{ validate: { sorted: "size" } }]])(
  "the fix for a sort as text settles it in %j",
  async (step) => {
    const sizes = csv("id,size\n1,10 kg\n2,9 kg\n3,90 kg\n");
    const [warning] = (await runFull([step], sizes)).report.warnings;
    expect(warning).toMatchObject({ code: "sorted-as-text", field: "size" });
    const { report } = await runFull(withFix({ steps: [step] }, warning), sizes);
    expect(report).toMatchObject({ status: "ok", warnings: [] });
  },
);

function withFix(recipe, { fixes: [{ set }] }) {
  const settings = Object.entries(set).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return withSettings(recipe, settings);
}
