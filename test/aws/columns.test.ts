// Declared columns on the local stack: from an upload, over HTTP, on a schedule and in both modes of a batch.
import { readFileSync } from "node:fs";
import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { download, useStack } from "../support/aws.ts";

const local = useStack();
const example = (name) => readFileSync(`examples/price-list/${name}`, "utf8");
const base64 = (text) => Buffer.from(text).toString("base64");

const columns = { k: { type: "text", aliases: ["Code"] }, n: "integer" };

test("a price list goes from upload to a workbook of rejects, and from that, mended, to a result", async () => {
  await local.recipe("prices", example("recipe.yaml"));
  const report = await local.upload("prices/brandt.csv", example("input.csv"));
  expect(report).toMatchObject({ status: "partial", rows: { in: 6, out: 4, rejected: 2 } });
  expect(await local.text("outbox/prices/brandt.csv/result.csv")).toBe(example("expected.csv"));

  const { content } = await local.bucket.read("outbox/prices/brandt.csv/rejects.xlsx");
  const book = await new ExcelJS.Workbook().xlsx.load(content);
  const [sheet] = book.worksheets;
  const header = ["Art.-Nr.", "Bezeichnung", "Einheit", "Preis", "Gültig ab", "Lager", "_line", "_reason"];
  expect(sheet.getRow(1).values.slice(1)).toEqual(header);
  const mends = { D2: 1.95, A3: "M-415", C3: "kg" };
  const marked = [];
  for (const line of [2, 3]) sheet.getRow(line).eachCell((cell) => cell.fill?.fgColor && marked.push(cell.address));
  expect(marked).toEqual(Object.keys(mends));

  for (const [address, value] of Object.entries(mends)) sheet.getCell(address).value = value;
  const again = await local.upload("prices/mended/brandt.xlsx", Buffer.from(await book.xlsx.writeBuffer()));
  expect(again).toMatchObject({ status: "ok", warnings: [] });
  expect(await local.text("outbox/prices/mended/brandt.xlsx/result.csv")).toBe(
    "sku,name,price,valid_from,unit\nM-310,Dinkelmehl 630,1.95,2026-03-16,kg\nM-415,Hafermehl,18.50,2026-03-16,kg\n",
  );

  await local.upload("prices/acme.csv", "Unit Price,Item No.,Description,Valid from\n$3.10,A-1,Oats,2026-03-16\n");
  expect(await local.text("outbox/prices/acme.csv/result.csv")).toContain("\nA-1,Oats,3.10,2026-03-16,\n");
});

test("previous keeps to the upload's own folder, and a pattern to data/", async () => {
  await local.put("data/gone/1.csv", "k\nz\n");
  const steps = [{ except: { with: { previous: true } } }, { except: { with: { file: "gone/*.csv" } } }];
  await local.recipe("news", { steps });
  await local.upload("news/a/2.csv", "k\nb\n");
  expect((await local.upload("news/b/1.csv", "k\na\n")).warnings).toMatchObject([{ code: "no-previous" }]);
  expect((await local.upload("news/b/3.csv", "k\na\nb\nz\n")).collections).toEqual(["1.csv", "gone/1.csv"]);
  expect(await local.text("outbox/news/b/3.csv/result.csv")).toBe("k\nb\n");
});

test("a combined batch with every column declared surveys nothing, and counts its share over all its files", async () => {
  await local.put("data/feed/1.csv", "k,n\n10,1\n9,2\n3.10,3\n");
  await local.put("data/feed/2.csv", "N;Code\nx;8\n4;9\n");
  const recipe = {
    columns,
    otherColumns: "drop",
    maxRejects: "20%",
    steps: [{ sort: "k" }],
    output: { rejects: "csv" },
  };
  const { id, report, links } = await local.job({ recipe, source: "data/feed/", mode: "combined" });
  expect(report).toMatchObject({ status: "partial", rows: { in: 5, out: 4, rejected: 1 } });
  expect(await download(links.result)).toBe("k,n\n10,1\n3.10,3\n9,2\n9,4\n");
  expect(await download(links.rejectsTable)).toBe(
    "N;Code;_line;_reason\nx;8;2;data/feed/2.csv: n: x is not an integer\n",
  );
  expect(await local.names(`work/${id}/surveys/`)).toEqual([]);
});

test("a combined batch agrees on the other columns, and finds repeats across its files", async () => {
  await local.put("data/wide/1.csv", "k,n,more\na,1,10\n");
  await local.put("data/wide/2.csv", "more,Code,n\n9.5,b,2\n1,a,3\n");
  const recipe = { columns: { ...columns, k: { ...columns.k, unique: true } }, steps: [{ sort: "more" }] };
  const { report, links } = await local.job({ recipe, source: "data/wide/", mode: "combined" });
  expect(report.rows).toMatchObject({ in: 3, rejected: 1 });
  expect(await download(links.result)).toBe("k,n,more\nb,2,9.5\na,1,10\n");
});

test("a slot with too few new files fails, and leaves them for the next", async () => {
  const schedule = { cron: "0 6 1-2 1 *", from: "data/late/", onlyNew: true, minFiles: 2 };
  await local.recipe("late", { columns, schedule, steps: [{ except: { with: { previous: true } } }] });
  await local.tick(new Date("2099-01-01T00:00Z"));
  const slot = async (day) => {
    const [id] = await local.tick(new Date(`2099-01-0${day}T06:00Z`));
    await local.executions.ended(id);
    return local.json(`jobs/${id}/report.json`);
  };
  await local.put("data/late/1.csv", "k,n\na,1\n");
  expect((await slot(1)).error.code).toBe("no-files");
  await local.put("data/late/2.csv", "Code,n\na,1\nb,2\n");
  expect((await slot(2)).files).toMatchObject({ total: 2, ok: 2 });
  expect(await local.text("jobs/late-20990102T0600Z/files/2.csv/result.csv")).toBe("k,n\nb,2\n");
});

test("over HTTP, columns are inferred, and rejects come back as a file", async () => {
  const inferred = await local.call("POST", "/infer", { files: [{ name: "a.csv", base64: base64("k,n\na,1\n") }] });
  expect(inferred.body.columns).toBe("columns:\n  k: text\n  n: integer\n");
  const recipeText = `${inferred.body.recipe}output: { rejects: csv }\n`;
  const { body } = await local.call("POST", "/transform", { recipeText, data: [{ k: "a", n: 1.5 }] });
  expect(body.rejects).toMatchObject([{ step: "columns", fields: ["n"] }]);
  expect(Buffer.from(body.rejectsFile.base64, "base64").toString()).toContain("a,1.5,1,n: 1.5 is not an integer");
});
