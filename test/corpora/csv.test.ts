import { existsSync, readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { runFull, runItems } from "../support/run.ts";

const root = "../shared/corpora";
const present = existsSync(root);
const AS_TEXT = { steps: [], input: { types: "text" } };

if (!present) test.skip("the CSV corpora are absent", () => undefined);

// The JSON of location_coordinates does not match its CSV upstream.
const spectrum = present
  ? readdirSync(`${root}/csv-spectrum/csvs`).filter((name) => name !== "location_coordinates.csv")
  : [];

test.for(spectrum)("csv-spectrum: %s", async (name) => {
  const expected = JSON.parse(readFileSync(`${root}/csv-spectrum/json/${name.replace(".csv", ".json")}`, "utf8"));
  expect(await runItems(AS_TEXT, { path: `${root}/csv-spectrum/csvs/${name}` })).toEqual(expected);
});

/** Whether `rows` are `clean` less `missing` of its rows. */
function isCleanLess(rows, clean, missing) {
  let next = 0;
  for (const row of clean) if (JSON.stringify(row) === JSON.stringify(rows[next])) next++;
  return next === rows.length && clean.length - rows.length <= missing;
}

test.runIf(present)("no Pollock file is wrong in silence, and at least 50 are read", async () => {
  const kinds = { clean: [], "clean less its rejects": [], "warned or refused": [], silent: [] };
  for (const name of readdirSync(`${root}/pollock/csv`)) {
    const recipe = { ...AS_TEXT, output: { escapeFormulas: false } };
    const { text, report } = await runFull(recipe, { path: `${root}/pollock/csv/${name}` }, { to: "csv" });
    const items = text === undefined ? undefined : parse(text);
    const clean = parse(readFileSync(`${root}/pollock/clean/${name}`), { relax_column_count: true });
    const isRight = items && isCleanLess(items, clean, report.rows.rejected);
    const kind = isRight
      ? items.length === clean.length
        ? "clean"
        : "clean less its rejects"
      : report.error || report.warnings.length > 0
        ? "warned or refused"
        : "silent";
    kinds[kind].push(`${name}${isRight ? "" : ` ${report.error?.code ?? report.warnings.map(({ code }) => code)}`}`);
  }
  console.log(
    "Pollock:",
    Object.entries(kinds)
      .map(([kind, names]) => `${names.length} ${kind}`)
      .join(", "),
  );
  expect(kinds.silent).toEqual([]);
  expect(kinds.clean.length + kinds["clean less its rejects"].length).toBeGreaterThanOrEqual(50);
});
