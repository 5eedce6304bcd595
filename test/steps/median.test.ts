import { expect, test } from "vitest";
import { seededRandom } from "../../lib/algorithms/random.ts";
import { run } from "../../lib/index.ts";

test("a median is the same whether its cells are short or long, and has no negative zero", async () => {
  const steps = [{ group: { aggregate: { middle: "median(x)", angle: "max(atan2(x, -1))" } } }];
  const medianOf = async (cells) => (await run({ steps }, { content: `x\n${cells}\n`, name: "x.csv" })).result;
  const expected = [{ middle: -0.1, angle: 3.14159265358979 }];
  expect(await medianOf("-0.0\n-0.1\nNA\n-7")).toEqual(expected);
  expect(await medianOf("-0.0\n-0.1\nNA\n-7000000000000000")).toEqual(expected);
});

test.each(["csv", "json"])("a value between a negative and a positive amount is exact, from %s", async (format) => {
  const { below } = seededRandom(1);
  const cents = Array.from({ length: 500 }, () => [-below(30_000), below(30_000)]);
  const rows = cents.flatMap((pair, key) => pair.map((each) => ({ key, x: each / 100 })));
  const content =
    format === "json" ? JSON.stringify(rows) : `key,x\n${rows.map(({ key, x }) => `${key},${x}\n`).join("")}`;
  const aggregate = {
    half: "median(x)",
    tenth: "quantile_cont(x, 0.1)",
    listed: "list_median(list(x))",
    spread: "mad(x)",
  };
  const { result } = await run({ steps: [{ group: { by: "key", aggregate } }] }, { content, name: `x.${format}` });
  expect(result).toEqual(
    cents.map(([low, high], key) => {
      const half = (low + high) / 200;
      return { key, half, tenth: (9 * low + high) / 1000, listed: half, spread: (high - low) / 200 };
    }),
  );
});

test("so is one that is counted from the top, or asked for in a list", async () => {
  const aggregate = {
    top: "percentile_cont(0.9) within group (order by x desc)",
    both: "quantile_cont(x, [0.1, 0.5])",
  };
  const { result } = await run({ steps: [{ group: { aggregate } }] }, [{ x: -100.01 }, { x: 900.1 }]);
  expect(result).toEqual([{ top: 0.001, both: [0.001, 400.045] }]);
});
