import { describe, expect, test } from "vitest";
import { findDuplicates } from "../../lib/algorithms/matching/duplicates.ts";
import { findPartners } from "../../lib/algorithms/matching/partners.ts";
import { accuracyOfGroups, accuracyOfPartners } from "../../scripts/bench/matching/lists.ts";
import { GENERATED_SETS, hasCorpora, PUBLIC_SETS } from "../../scripts/bench/matching/sets.ts";

async function accuracyOn([rows, others]) {
  const cellsOf = (list) => list.map(({ cells }) => cells);
  const options = { fields: rows[0].cells.length };
  if (!others) return accuracyOfGroups(rows, (await findDuplicates(cellsOf(rows), options)).groups);
  return accuracyOfPartners(rows, others, (await findPartners(cellsOf(rows), cellsOf(others), options)).partners);
}

describe.skipIf(!hasCorpora)("on the public sets (skipped without ../shared/corpora)", () => {
  test.each([
    ["FEBRL 3", 0.99],
    ["fake_1000", 0.94],
    ["Fodors-Zagats", 0.97],
    ["DBLP-ACM", 0.97],
    ["Amazon-Google: title", 0.68],
    ["Amazon-Google: title, manufacturer, price", 0.68],
    ["Amazon-Google: those and description", 0.68],
  ])("%s has an F1 of %f", async (name, least) => {
    expect((await accuracyOn(PUBLIC_SETS[name]())).f1).toBeGreaterThanOrEqual(least);
  });
});

test.each([
  ["Firms' names, 1% repeats", 0.95],
  ["Products, 1% repeats", 0.95],
  ["Products with codes, no repeats", 1],
  ["Two shops with codes, 90% in both", 0.95],
  ["Two shops with prices and blurbs, 90% in both", 0.95],
  ["Two shops with prices and blurbs, none in both", 1],
])("%s has an F1 of %f", async (name, least) => {
  expect((await accuracyOn(GENERATED_SETS[name]())).f1).toBeGreaterThanOrEqual(least);
});
