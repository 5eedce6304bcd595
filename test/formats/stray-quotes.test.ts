import { expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";

/** Large enough that the judge is not shown every row. `changes` are lines by their row's number. */
function fileWith(changes) {
  const rows = Array.from({ length: 9000 }, (_, id) => changes[id] ?? `${id},n${id % 7},${id}.50,${"p".repeat(20)}`);
  return csv(`id,name,amt,pad\n${rows.join("\n")}\n`);
}

const STRAYS = { 3000: '3000,"open,1.50,p', 3500: '3500,close",1.50,p' };

test.each([
  ["their own rows are unlike the rest", STRAYS, ["stray-quote"]],
  ["bad rows lie between them", { ...STRAYS, 3100: "ERROR", 3200: "3200,n1,x,p", 3300: "1,2,3,4,5" }, ["stray-quote"]],
  [
    "they are only a text's",
    { 3000: '3000,"Dear Ann,\nthanks, again, and, again\nfor, the, new, hat\nit fits\nBo",1.50,p' },
    [],
  ],
])("two quotes many lines apart, when %s", async (_, changes, codes) => {
  const { report } = await runFull([], fileWith(changes));
  expect(report.warnings.map(({ code }) => code)).toEqual(codes);
});
