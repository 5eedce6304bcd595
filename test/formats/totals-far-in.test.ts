import { expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";

const ROWS = Array.from({ length: 12_000 }, (_, row) => `North ${row},a long name of a product,${row % 90}`);

async function warningsWith(line) {
  const { report } = await runFull([], csv(`region,item,amount\n${ROWS.toSpliced(6000, 0, line).join("\n")}\n`));
  return report.warnings.map(({ code, message }) => [code, /line (\d+)/.exec(message)?.[1]]);
}

test.each([
  "Total,,12345",
  ",TOTALS:,12345",
  '"Grand total",,12345',
  "Sub-total North,,12345",
  "Sum,,12345",
  "Zwischensumme,,12345",
  "Gesamtergebnis,,12345",
  "Sous-total,,12345",
  "Eindtotaal,,12345",
])("in the middle of a large file, %j is warned of", async (line) => {
  expect(await warningsWith(line)).toEqual([["total-row", "6002"]]);
});

test.each(["Grand Rapids,soap,12", "Summer,soap,12"])("%j is not", async (line) => {
  expect(await warningsWith(line)).toEqual([]);
});
