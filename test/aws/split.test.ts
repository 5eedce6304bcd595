import { unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { download, useStack } from "../support/aws.ts";

const local = useStack();
const RECIPE = { steps: [], output: { split: "area" } };
const SALES = "area,n\nnorth,1\nsouth,2\nnorth,3\n";
beforeAll(() => local.recipe("areas", RECIPE));

test("a rerun leaves none of the earlier run's files, and those of an upload called result are its own", async () => {
  const names = () => local.names("outbox/areas/sales/");
  await local.upload("areas/sales", SALES);
  expect(await names()).toEqual(["report.json", "result/north.csv", "result/south.csv"]);
  expect(await local.text("outbox/areas/sales/result/north.csv")).toBe("area,n\nnorth,1\nnorth,3\n");
  expect(local.events.at(-1).resultKey).toBe("outbox/areas/sales/result/");

  await local.upload("areas/sales/result", "other,n\nx,1\n");
  await local.upload("areas/sales", '[{"area":"../west"},{"area":"report"}]');
  const split = ["result/___west.json", "result/report.json", "result/~report.json"];
  expect(await names()).toEqual(["report.json", ...split]);

  await local.recipe("areas", { steps: [] });
  await local.upload("areas/sales", SALES);
  expect(await names()).toEqual(["report.json", "result.csv", "result/report.json"]);
  await local.recipe("areas", RECIPE);
});

test("a job links to each file", async () => {
  await local.put("data/sales/a.csv", `area\n${Array.from({ length: 205 }, (_, n) => `a${n}\n`).join("")}`);
  await local.put("data/sales/b.csv", SALES);
  const each = await local.job({ recipe: "areas", source: "data/sales/", mode: "each" });
  expect(each.files.map(({ path, links }) => [path, Object.keys(links.files).length])).toEqual([["a.csv", 205]]);
  const [next] = (await local.call("GET", each.next)).body.files;
  expect(await download(next.links.files["south.csv"])).toBe("area,n\nsouth,2\n");
  const combined = await local.job({ recipe: "areas", source: "data/sales/b.csv", mode: "combined" });
  expect(Object.keys(combined.links.files)).toEqual(["north.csv", "south.csv"]);
});

test("a reply is a ZIP, the items whole, or text in the encoding that it names", async () => {
  const post = (name) => local.fetch(`/recipes/${name}/run`, { method: "POST", body: SALES.replace("south", "süd") });
  const zipped = await post("areas");
  expect(zipped.headers.get("content-type")).toBe("application/zip");
  expect(Object.keys(unzipSync(await zipped.bytes()))).toEqual(["north.csv", "süd.csv"]);
  const data = [{ area: "a" }, { area: "b" }];
  expect((await local.call("POST", "/transform", { recipe: "areas", data })).body.result).toEqual(data);

  await local.recipe("old", { steps: [], output: { encoding: "windows-1252" } });
  const old = await post("old");
  expect(old.headers.get("content-type")).toBe("text/csv; charset=windows-1252");
  expect(Buffer.from(await old.bytes()).toString("latin1")).toContain("süd");
});
