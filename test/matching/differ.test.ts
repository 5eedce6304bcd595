// `differ`, `keep: merged`, noisy fields and unclear thresholds.
import { faker } from "@faker-js/faker/locale/en_GB";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findDuplicates } from "../../lib/algorithms/matching/duplicates.ts";
import { findPartners } from "../../lib/algorithms/matching/partners.ts";
import { emptyScores, judged } from "../../lib/algorithms/matching/threshold.ts";
import { firms } from "../../scripts/bench/matching/people.ts";
import { settingsFrom } from "../support/property.ts";
import { csv, runFull } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const groupsOf = async (options, text) =>
  (await runFull([{ dedupe: { ...options, keep: "all", as: "g" } }, { map: "g" }], csv(text))).items;

describe("differ", () => {
  test.each([
    ["through a blank", "Jo Smith,1950-01-02\nJo Smith,\nJo Smith,1980-05-06\nJo Smith,1980-05-06", [0, 0, 1, 1]],
    ["not for a marker", "Jo Smith,1950-01-02\nJo Smith,N/A\nJo Smith,1950-01-02", [0, 0, 0]],
    ["not for another way to write a number", "Jo Smith,1.50\nJo Smith,1.5\nJo Smith,15", [0, 0, 1]],
    ["for words that could be stand-ins", "Jo Smith,NA\nJo Smith,ZA\nJo Smith,not sent\nJo Smith,-", [0, 1, 2, 3]],
    ["not for case or spaces", "Jo Smith,ab 1\nJo Smith, AB  1\nJo Smith,AB 2", [0, 0, 1]],
  ])("keeps rows apart %s", async (_, rows, groups) => {
    expect(await groupsOf({ by: "name", differ: "x" }, `name,x\n${rows}\n`)).toEqual(groups);
  });

  test("overrules a proof, which still holds among the other rows", async () => {
    const text = "phone,born\n5550100123,1950\n5550100123,1980\n5550100123,1980\n5550100999,1980\n";
    expect(await groupsOf({ same: "phone", differ: "born" }, text)).toEqual([0, 1, 1, 2]);
  });

  test("lets rows that a proof's first row refuses join through a blank", async () => {
    const text = "phone,born,sex\n5550100123,1950,\n5550100123,1980,F\n5550100123,1980,\n";
    expect(await groupsOf({ same: "phone", differ: ["born", "sex"] }, text)).toEqual([0, 1, 1]);
  });

  test.each(["Jonathan Smith", "Jonathan Smiht"])(
    "pairs many rows with values to as many of %s with none",
    async (name) => {
      const filled = Array.from({ length: 30 }, (_, id) => ({ name: "Jonathan Smith", id }));
      const blank = filled.map(() => ({ name, id: null }));
      for (const [input, others] of [
        [filled, blank],
        [blank, filled],
      ])
        expect((await runFull([{ match: { with: others, on: "name", differ: "id" } }], input)).items).toHaveLength(30);
    },
  );

  test("pairs many rows of one name by one of several fields", async () => {
    const ours = Array.from({ length: 60 }, (_, a) => ({ name: "Jonathan Smith", a, b: a + 100 }));
    const step = { match: { with: ours.map((row) => ({ ...row, b: null })), on: "name", differ: ["a", "b"] } };
    expect((await runFull([step, { map: "a_right" }], ours)).items).toEqual([...ours.keys()]);
  });

  test("leaves an exact spelling first", async () => {
    const differ = [[["1"]], [[null], [null]]];
    const found = await findPartners([["Acme Ltd"]], [["ACME LTD"], ["Acme Ltd"]], { fields: 1, differ });
    expect([...found.partners]).toEqual([1]);
  });

  test("leaves no group and no pair with two values", async () => {
    const name = fc.constantFrom("north wind traders", "nroth wind traders", "northwind traders", "blue fern");
    const value = fc.constantFrom(null, "a", "b");
    const list = fc.array(fc.tuple(name, value, value), { maxLength: 12 });
    const [names, values] = [(rows) => rows.map(([own]) => [own]), (rows) => rows.map((row) => row.slice(1))];
    const clash = (a, b) => [1, 2].some((field) => a[field] && b[field] && a[field] !== b[field]);
    const property = fc.asyncProperty(list, list, async (ours, theirs) => {
      const proofs = ours.flatMap((_, row) => (row % 3 === 1 ? [[row, 0]] : []));
      const { groups } = await findDuplicates(names(ours), { fields: 1, proofs, differ: values(ours) });
      expect(ours.filter((a, i) => ours.some((b, j) => groups[i] === groups[j] && clash(a, b)))).toEqual([]);
      const differ = [values(ours), values(theirs)];
      const { partners } = await findPartners(names(ours), names(theirs), { fields: 1, differ });
      expect(ours.filter((row, at) => partners[at] >= 0 && clash(row, theirs[partners[at]]))).toEqual([]);
    });
    await fc.assert(property, settingsFrom(27)(200));
  });

  test("lets match find the one size among many of a name", async () => {
    const sizes = Array.from({ length: 60 }, (_, size) => size);
    const others = sizes.map((mm) => ({ title: "Harbour Steel Washer", mm }));
    const step = { match: { with: others, on: { name: "title" }, differ: { size: "mm" } } };
    const input = sizes.toReversed().map((size) => ({ name: "Harbour Steel Wahser", size }));
    expect((await runFull([step, { map: "mm" }], input)).items).toEqual(sizes.toReversed());
  });
});

test("two names that differ alike in two fields are two people", async () => {
  const text = "name,street,email\nMary Smith,12 High St,mary@example.com\nMark Smith,12 High St,mark@example.com\n";
  expect(await groupsOf({}, `${text}Li Wei,1 Nanjing Rd,li@example.cn\n`)).toEqual([0, 1, 2]);
});

test("keep: merged fills the first row's empty cells from the next that has them, as they are written", async () => {
  const text =
    "name,n,city\nChidi Okafor,,York\nLi Wei,,\nCHIDI OKAFOR,N/A,Hull\nchidi okafor,1.50,\nChidi Okafor,7,\n";
  const outcome = await runFull([{ dedupe: { by: "name", keep: "merged", as: "g" } }], csv(text), { to: "csv" });
  expect(outcome.text).toBe("name,n,city,g\nChidi Okafor,1.50,York,0\nLi Wei,,,1\n");
});

test("a threshold among many links is unclear, and one in a gap is not", () => {
  const scores = emptyScores();
  scores.links.fill(1, 400, 600).fill(1, 900);
  expect([0.5, 0.75].map((threshold) => judged(scores, threshold).isClear)).toEqual([false, true]);
});

test("keep: merged fills a marker among words, and a cell of spaces", async () => {
  const text = "name,mail,phone,cc\nAnn Archer,N/A, ,\nAnn Archer,ann@x.org,01632 960131,NA\nLi Wei,li@x.cn,1,CN\n";
  const { items } = await runFull([{ dedupe: { by: "name", keep: "merged" } }], csv(text));
  expect(items[0]).toEqual({ name: "Ann Archer", mail: "ann@x.org", phone: "01632 960131", cc: "NA" });
});

describe("beside a field that is each list's own", () => {
  const names = [...firms(faker, { rows: 200, again: 0 })].map(({ cells }) => cells[0]);
  const listOf = (first) => names.map((name, row) => ({ name, ref: first + 7919 * row + 0.25 }));
  const match = (options) => runFull([{ match: { with: listOf(31), ...options } }], listOf(500_000_000));

  test("match leaves it out and says so", async () => {
    const outcome = await match();
    expect(outcome.items.map(({ name_right }) => name_right)).toEqual(names);
    expect(outcome.report.warnings).toMatchObject([{ code: "noisy-field", field: "ref" }]);
  });

  test("match does not leave out a year, which may tell things apart", async () => {
    const inYears = (first) => names.map((name, row) => ({ name, year: first + (row % 30) }));
    const outcome = await runFull(
      [{ match: { with: inYears(1950), how: "left" } }, { map: "year_right" }],
      inYears(1990),
    );
    expect(outcome.items.filter(Boolean)).toEqual([]);
    expect(outcome.report.warnings[0]).toMatchObject({ code: "noisy-field", field: "year" });
  });

  test("match compares it under a given threshold", async () => {
    const outcome = await match({ threshold: 0.75 });
    expect([outcome.items, codesOf(outcome)]).toEqual([[], ["unmatched-rows"]]);
  });

  test("dedupe keeps every row, and names the field", async () => {
    const outcome = await runFull(["dedupe"], [...listOf(31), ...listOf(500_000_000)]);
    expect([outcome.items.length, codesOf(outcome)]).toEqual([400, ["noisy-field"]]);
  });

  test("lists that can be read only once give the same", async () => {
    const rowsOf = (first) => listOf(first).map(({ name, ref }) => [name, String(ref)]);
    const { partners } = await findPartners(rowsOf(31).values(), rowsOf(500_000_000).values(), { fields: 2 });
    expect([...partners]).toEqual([...names.keys()]);
  });
});
