import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { run } from "../../lib/index.ts";
import { vet } from "../support/steps.ts";

const columns = { sku: { type: "text", aliases: ["Item No.", "Art.-Nr."], unique: true }, price: "number" };
const textOf = ({ rejectsFile }) => new TextDecoder().decode(rejectsFile.content);

test("rejects of every kind come out as the input had them, in its order, and go back in", async () => {
  const steps = [
    { derive: { price: "price * 100" } },
    { rename: { sku: "id" } },
    { validate: { rules: { cheap: "price < 500" } } },
  ];
  const recipe = { columns, otherColumns: "drop", input: { skip: 1 }, steps, output: { rejects: "csv" } };
  const content = "Week 12\nItem No.,price,note\nA,9.50,=1+1\nB,x,\nC,1,a,b\nD,1,\nD,2,again\n";
  const first = await run(recipe, { content });
  expect(first.result).toEqual([{ id: "D", price: 100 }]);
  expect(textOf(first).split("\n")).toEqual([
    "Item No.,price,note,_line,_reason",
    "A,9.50,'=1+1,3,cheap",
    "B,x,,4,price: x is not a number",
    "C,1,a,5,it has 4 cells and the header has 3,b",
    "D,2,again,7,sku: an earlier row has the same value",
    "",
  ]);
  const corrected = textOf(first).replace("9.50", "0.95").replace("B,x", "B,3");
  const second = await run({ ...recipe, otherColumns: "keep" }, { content: corrected });
  expect(second.result.map(({ id, note }) => [id, note])).toEqual([
    ["A", "=1+1"],
    ["B", null],
    ["D", "again"],
  ]);
  expect(second.report.rows.rejected).toBe(1);
});

test("files with different headers share one workbook, in which the bad cells are marked", async () => {
  const recipe = { columns, steps: [], output: { rejects: "xlsx" } };
  const files = [
    { name: "a.csv", content: "Item No.,price\nA,x\nB,1\n" },
    { name: "b.csv", content: "price;Art.-Nr.\n1.234;C\n2,5;B\n" },
  ];
  const { rejectsFile, result } = await run(recipe, { files });
  expect(result).toEqual([{ sku: "B", price: 1 }]);
  const [sheet] = (await new ExcelJS.Workbook().xlsx.load(rejectsFile.content)).worksheets;
  const rows = sheet
    .getSheetValues()
    .slice(1)
    .map((cells) => cells.slice(1, 4));
  expect(rows).toEqual([
    ["Item No.", "price", "_line"],
    ["A", "x", 2],
    ["C", "1.234", 2],
    ["B", "2,5", 3],
  ]);
  const isMarked = (address) => sheet.getCell(address).fill?.pattern === "solid";
  expect(["A2", "B2", "A4", "B4"].map(isMarked)).toEqual([false, true, true, false]);
  // Sent back as it is, the number that was ambiguous still is.
  expect((await run(recipe, { content: rejectsFile.content })).result).toEqual([{ sku: "B", price: 2.5 }]);
});

test("a failed run hands over its rejects too, and an item step's are found behind those of the columns", async () => {
  const recipe = {
    columns: { n: "integer", do: "text" },
    maxRejects: "50%",
    steps: ["vet"],
    output: { rejects: "csv" },
  };
  const failure = await run(
    recipe,
    [
      { n: "x", do: "a" },
      { n: 1, do: "b" },
      { n: 2, do: "reject" },
    ],
    { steps: [vet] },
  ).catch((error) => error);
  expect(failure.code).toBe("too-many-rejects");
  expect(textOf(failure)).toMatch(/^n,do,_line,_reason\nx,a,1,n: .*\n2,reject,3,/);
});
