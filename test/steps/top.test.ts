import { expect, test } from "vitest";
import { seededRandom } from "../../lib/algorithms/random.ts";
import { run } from "../../lib/index.ts";

/** Groups of any size, with many ties, empty keys and empty values. */
function rowsOf({ below }) {
  const groups = 1 + below(12);
  const values = [3, 1000][below(2)];
  const emptyEvery = [2, 20][below(2)];
  return Array.from({ length: 20 + below(400) }, (_, id) => ({
    id,
    key: below(15) === 0 ? "" : `k${below(1 + below(groups))}`,
    value: id > 0 && below(emptyEvery) === 0 ? "" : below(values) - 1,
    other: below(5),
  }));
}

function byHand(rows, n, direction) {
  const order = (a, b) =>
    (a.value === "") - (b.value === "") || direction * (a.value - b.value) || a.other - b.other || a.id - b.id;
  return [...Map.groupBy(rows, ({ key }) => key).values()].flatMap((group) => group.sort(order).slice(0, n));
}

test.each(Array.from({ length: 24 }, (_, index) => index + 1))("top of each group, seed %i", async (seed) => {
  const random = seededRandom(seed);
  const rows = rowsOf(random);
  const n = [1, 2, 3, 7][seed % 4];
  const direction = seed % 3 === 0 ? 1 : -1;
  const content = ["id,key,value,other", ...rows.map((row) => Object.values(row).join())].join("\n");
  const steps = [{ top: { n, by: [direction > 0 ? "value" : "-value", "other"], per: "key" } }, { map: "id" }];
  const { result } = await run({ steps }, { content, name: "rows.csv" });
  expect(result).toEqual(byHand(rows, n, direction).map(({ id }) => id));
});
