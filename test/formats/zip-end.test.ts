import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { file, runFull, runItems } from "../support/run.ts";
import { savedAs, xlsxOf } from "./workbook/books.ts";

const ROWS = [
  ["item", "qty"],
  ["tea", 3],
];
const ZIP = Buffer.from(zipSync({ "a.csv": strToU8("item,qty\ntea,3\n") }));

test.each(["zip", "xlsx", "xlsb", "ods"])("bytes after the end of a %s file are ignored", async (kind) => {
  const bytes = kind === "zip" ? ZIP : savedAs(kind, { Data: ROWS }).content;
  for (const tail of [Buffer.from("\n"), Buffer.from("<html>Done</html>"), Buffer.alloc(300_000)])
    expect(await runItems([], file(`a.${kind}`, Buffer.concat([bytes, tail])))).toEqual([{ item: "tea", qty: 3 }]);
});

test("the start of a second archive, or the end of an inner one, is not taken for the end", async () => {
  const outer = Buffer.from(zipSync({ "inner.zip": ZIP }, { level: 0 }));
  for (const bytes of [Buffer.concat([ZIP, ZIP.subarray(0, 40)]), outer.subarray(0, -30)])
    expect((await runFull([], file("a.zip", bytes))).report.error.code).toBe("bad-zip");
});

test("a workbook's cell past the limit names it", async () => {
  const text = Buffer.from(crypto.getRandomValues(new Uint8Array(2 ** 15)))
    .toString("hex")
    .repeat(2 ** 10 + 1);
  const { report } = await runFull([], xlsxOf(`<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`));
  expect(report.error.message).toMatch(/a cell of the workbook has too many bytes; the limit is/);
});
