import fc from "fast-check";
import { expect, test } from "vitest";
import { INPUT_FORMATS } from "../../lib/formats/options.ts";
import { settingsFrom } from "../support/property.ts";
import { csv, file, runFull } from "../support/run.ts";

const SPACE = ["\n", "\r\n", "\r", " ", "\t"];
const textOf = (pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 4 });
const nearlyBlank = textOf([...SPACE, ...SPACE, ...',;"\uFEFF\0\x1a\f#a1<[']);
const options = fc.constantFrom({}, { header: false }, { header: ["a"] }, { skip: 1 }, { headerRows: 2 });

test.each([undefined, ...INPUT_FORMATS])("a nearly blank file as %s gives a result or a named error", (format) => {
  const property = fc.asyncProperty(nearlyBlank, options, async (text, input) => {
    const { report } = await runFull({ input: { format, ...input }, steps: [] }, csv(text));
    expect(report.error?.code, report.error?.message).not.toBe("internal");
  });
  return fc.assert(property, { ...settingsFrom(4), numRuns: 40 });
});

test("a CSV of spaces and line breaks has no rows, whatever is done with it", () => {
  const steps = fc.constantFrom([], [{ distinct: {} }]);
  const to = fc.constantFrom("json", "csv", "parquet", "xlsx");
  const property = fc.asyncProperty(textOf(SPACE), steps, to, async (text, steps, to) => {
    expect((await runFull(steps, csv(text), { to })).report).toMatchObject({ status: "ok", rows: { in: 0, out: 0 } });
  });
  return fc.assert(property, { ...settingsFrom(4), numRuns: 40 });
});

test("an exception that nobody foresaw ends in a report that names the file", async () => {
  const onProgress = () => {
    throw new RangeError("divide by zero");
  };
  const { report } = await runFull([], file("orders.csv", "a\n1\n"), { onProgress });
  expect(report.error).toMatchObject({
    code: "internal",
    message: expect.stringMatching(/orders\.csv.*divide by zero/),
  });
});
