import { faker } from "@faker-js/faker/locale/en_GB";
import { describe, expect, test } from "vitest";
import { findDuplicates } from "../../lib/algorithms/matching/duplicates.ts";
import { proofText } from "../../lib/algorithms/matching/proof.ts";
import { people } from "../../scripts/bench/matching/people.ts";
import { csv, runFull, runItems, runText } from "../support/run.ts";

const withFile = (text) => ({ collections: { "b.csv": csv(text) } });
const messages = ({ report }) => report.warnings.map(({ message }) => message).join("\n");

describe("dedupe", () => {
  const groupsOf = (options, input) =>
    runItems([{ dedupe: { ...options, keep: "all", as: "g" } }, { map: "g" }], input);

  test("the search in the database finds what the one in memory does", async () => {
    const rows = [...people(faker, { rows: 200, again: 0.3 })].map(({ cells }) => cells.slice(0, 4));
    const { groups } = await findDuplicates(rows, { fields: 4 });
    expect(await groupsOf({ by: [0, 1, 2, 3] }, rows)).toEqual([...groups]);
  });

  test.each([
    ["first", "ac"],
    ["last", "cd"],
    ["fullest", "bc"],
  ])("keep: %s leaves a row of each group in its own place", async (keep, kept) => {
    const input = csv(
      "k,name,note\na,Blue Fern Bakery,n/a\nb,Blue Fern Bakrey,x\nc,Zebra Fuels,\nd,BLUE FERN BAKERY,y\n",
    );
    expect((await runItems([{ dedupe: { by: "name", keep } }, { map: "k" }], input)).join("")).toBe(kept);
  });

  test("a threshold is obeyed, and scores are given", async () => {
    const names = [{ n: "Blue Fern Bakery" }, { n: "Blue Fern Bakrey" }, { n: "blue fern bakery" }];
    const { items, report } = await runFull([{ dedupe: { threshold: 1, keep: "all", score: "s" } }], names);
    expect(items.map(({ s }) => s)).toEqual([1, null, 1]);
    expect(report.thresholds).toEqual([{ step: "step 1 (dedupe)", threshold: 1 }]);
  });

  test.each([
    ["+44 (20) 7946–0001", "442079460001"],
    [" Ann@X.example", "ann@x.example"],
    ["192.168.11.1", "192.168.11.1"],
    ["12-34", "12-34"],
    ["123456.78", "123456.78"],
    ["not provided", null],
    ["000-000-0000", null],
    ["Unknown", null],
    ["-", null],
  ])("as proof, %s is %s", (text, key) => {
    expect(proofText(text)).toBe(key);
  });

  test("a value that many rows share is pointed out", async () => {
    const rows = Array.from({ length: 12 }, (_, id) => ({ id, mail: id === 0 ? null : "no@mail.example" }));
    expect(messages(await runFull([{ dedupe: { same: "mail" } }], rows))).toMatch(/11 rows .* "no@mail.example"/);
  });

  test("among codes, mere words prove nothing", async () => {
    expect(await groupsOf({ same: "id" }, csv("id\nA-1\nask\nA-1\nask\nB-2\n"))).toEqual([0, 1, 0, 2, 3]);
  });

  test("a sign or a currency tells amounts apart", async () => {
    expect(await groupsOf({}, csv("n\n$45.00\n($45.00)\n€45.00\n$45\n"))).toEqual([0, 1, 2, 0]);
    expect(await groupsOf({}, csv("n\n50\n-50\n50.0\n"))).toEqual([0, 1, 0]);
  });
});

describe("match", () => {
  const vendors = withFile(
    "name,since\nBlue Fern Bakery,2020-03-25\nBlue Fern Bakery,2021-11-30\nZebra Fuels,2019-01-13\n",
  );

  test("dates are compared in one spelling, and what is lost is said", async () => {
    const input = csv(
      "name,since\nOakridge Tools,13/01/2001\nBlue Fern Bakrey,30/11/2021\nZebra Fuels,13/01/2019\nZebra Fuel,13/01/2019\n",
    );
    const outcome = await runFull([{ match: { with: "b.csv", as: "score", doubt: "d" } }], input, vendors);
    expect(outcome.items).toMatchObject([
      { name: "Blue Fern Bakrey", since_right: "2021-11-30" },
      { name: "Zebra Fuels", name_right: "Zebra Fuels", score: 1, d: null },
    ]);
    expect(messages(outcome)).toMatch(/2 rows \(line 2, line 5\) had no match[^]*1 row \(line 5\) lost the best match/);
  });
});

describe("reconcile", () => {
  const reconciled = (options, input, other) =>
    runFull([{ reconcile: { with: "b.csv", amount: "n", ...options } }], csv(input), withFile(other));
  const pairsIn = ({ items }) => items.map(({ k, ref }) => `${k ?? "-"}${ref ?? "-"}`).join(" ");

  test("a tolerance on the amount is exact, and a blank matches nothing", async () => {
    const outcome = await reconciled({ within: { n: 0.05 } }, "k,n\na,0.35\nb,9\nc,\n", "ref,n\nx,0.3\ny,9.051\nz,\n");
    expect(pairsIn(outcome)).toBe("ax b- c- -y -z");
  });

  test("beside days, a time counts by its day", async () => {
    const within = { day: { by: 1, of: "at" } };
    const other = "ref,at,n\nx,2026-03-02T23:00:00,5\ny,2026-03-03T00:00:00,6\n";
    expect(pairsIn(await reconciled({ within }, "k,day,n\na,2026-03-01,5\nb,2026-03-01,6\n", other))).toBe("ax b- -y");
  });

  test("amounts in two currencies are never paired", async () => {
    expect(pairsIn(await reconciled({}, "k,n\na,$5\nb,€5\n", "ref,n\nx,€5\n"))).toBe("a- bx");
    expect((await reconciled({}, "k,n\na,$5\n", "ref,n\nx,€5\n")).report.error.code).toBe("two-currencies");
  });

  test("several sums are pointed out", async () => {
    const outcome = await reconciled({ most: 2, doubt: "d" }, "k,n\na,30\n", "ref,n\nw,10\nx,20\ny,14\nz,16\n");
    expect(messages(outcome)).toMatch(/1 row \(line 2\) had several sums/);
    expect(outcome.items.map(({ d }) => d)).toEqual(["several-sums", "several-sums", null, null]);
  });

  test("no field is overwritten by the status", async () => {
    expect((await reconciled({}, "status,n\nopen,1\n", "n\n1\n")).report.error.code).toBe("name-clash");
    const { items } = await reconciled({ on: "k" }, "k,n\na,1\n", "k,status,n\nb,open,1\n");
    expect(items[1]).toEqual({ k: "b", n: null, status_right: "open", n_right: 1, status: "only-with" });
  });
});

test.each([
  [{ dedupe: { by: "name", same: "n", keep: "fullest", as: "g" } }, "name,day,n,g\n"],
  [{ match: { with: "b.csv", on: "name" } }, "name,day,n,name_right,from,n_right\n"],
  [{ join: { with: "b.csv", on: "name", asOf: { day: "from" }, unmatched: "reject" } }, "name,day,n,from,n_right\n"],
  [{ join: { with: "b.csv", on: "name", between: { day: ["from", "from"] } } }, "name,day,n,from,n_right\n"],
  [
    { reconcile: { with: "b.csv", on: "name", amount: "n", within: { day: { by: 1, of: "from" } }, most: 2 } },
    "name,day,n,from,n_right,status\nAnn,,,2026-01-01,1,only-with\n",
  ],
])("%j takes a file with no rows", async (step, text) => {
  expect(await runText([step], csv("name,day,n\n"), "csv", withFile("name,from,n\nAnn,2026-01-01,1\n"))).toBe(text);
});
