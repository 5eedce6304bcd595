// Steps that pass through JavaScript against our own sort, and every step's growth.
import { describeSteps } from "../../lib/steps/catalogue.ts";
import { benchPath, customers, dataFile, nested, orders, ROWS } from "./data.ts";
import { inTurn, type Measured, shown, sluice, table, timeProcess, times } from "./measure.ts";

const RULES = Array.from({ length: 300 }, (_, index) => ({ contains: `text ${index + 100}`, label: `rule ${index}` }));
const CLASSIFY = { classify: { field: "note", rules: RULES, default: "other", as: "kind" } };

export async function againstSort(): Promise<void> {
  const row = table(`Steps on ${ROWS.toLocaleString("en-US")} rows, with SLUICE_MEMORY_MB=1024`, [
    "Step",
    "Sluice",
    "Our sort of the same file",
    "Ratio",
  ]);
  const jobs: [string, unknown][] = [
    ["spread", { spread: "city" }],
    ["shuffle", "shuffle"],
    ["sample", { sample: ROWS / 10 }],
    ["classify", CLASSIFY],
    ["flatten", "flatten"],
  ];
  for (const [name, step] of jobs) {
    const [input, sort, output] =
      name === "flatten" ? [nested(), "-id", "out.ndjson"] : [orders("csv"), ["-price", "city"], "out.csv"];
    const commands = [step, { sort }].map((each) =>
      sluice([each], input, benchPath(output), { SLUICE_MEMORY_MB: "1024" }),
    );
    const [own, sorted] = (await inTurn(commands.map((command) => () => timeProcess(command)))) as [Measured, Measured];
    row([name, shown(own), shown(sorted), times(own.seconds / sorted.seconds)]);
  }
}

/** For each step, its options and an input of about `count` items. */
function workloads(count: number): Record<string, [options: unknown, input?: string]> {
  const items = (
    name: string,
    length: number,
    item: (index: number, below: (bound: number) => number) => unknown,
  ): string => dataFile(`${name}.ndjson`, length, (index, { below }) => JSON.stringify(item(index, below)));
  const side = Math.round(Math.sqrt(count));
  const rows = orders("csv", count);
  const trees = nested(count);
  const numbers = items("numbers", count, (_, below) => below(2 * count));
  const triples = items("triples", count, (_, below) => [below(256), below(256), below(256)]);
  const grid = items("grid", side, () => Array<number>(side).fill(0));
  const phrases = items("phrases", count, (_, below) => `w${below(count / 10)} x${below(count / 10)}`);
  const on = (input: string, steps: Record<string, unknown>): [string, [unknown, string]][] =>
    Object.entries(steps).map(([name, options]) => [name, [options, input]]);
  const byId = { with: rows, by: "id" };
  return Object.fromEntries([
    ...on(rows, {
      derive: { total: "qty * price" },
      map: "qty * price",
      select: "id",
      drop: "id",
      rename: { id: "key" },
      cast: { zip: "integer" },
      fill: "city",
      encode: { field: "customer", as: "code" },
      filter: "qty > 9",
      slice: { step: 2 },
      validate: { unique: "id" },
      assert: { rules: { sold: "sum(qty) > 0" } },
      top: { n: 3, by: "price", per: "city" },
      reindex: { field: "id", from: 1, to: count },
      sql: "select city, qty from input",
      sort: "price",
      reverse: null,
      rank: { by: "price", as: "place" },
      arrange: { shape: "peak", by: "price" },
      spread: "status",
      distinct: "customer",
      join: { with: customers("csv"), on: "customer" },
      concat: rows,
      union: byId,
      intersect: byId,
      except: byId,
      diff: byId,
      merge: byId,
      compare: rows,
      presence: { in: { rows }, by: "id" },
      uniquify: "status",
      group: "customer",
      pivot: { by: "id", names: "status", values: "qty" },
      unpivot: ["id", "customer", "city", "status", "day", "zip", "note"],
      profile: null,
      explode: { field: "note", split: " " },
      links: { from: "customer", to: "city" },
      "to-rows": null,
      template: "{id}: {note}",
      translate: { map: { paid: "done" }, fields: "status" },
      ...CLASSIFY,
      "find-words": { words: RULES.map(({ contains }) => contains), field: "note" },
      shuffle: null,
      sample: { n: count / 10, weight: "qty" },
      knapsack: { capacity: count, weight: "qty", value: "price" },
    }),
    ...on(rows, {
      dedupe: ["customer", "city", "note"],
      match: { with: rows, on: ["customer", "note"] },
      reconcile: { with: rows, amount: "price", within: { day: 3 } },
    }),
    ...on(trees, { flatten: null, pluck: "$.user.name", "parse-json": null }),
    ...on(
      items("flat", count, (id) => ({ "a.b": id, "a.c[0]": 1 })),
      { unflatten: null, "to-columns": null },
    ),
    ...on(
      items("cells", count, (index) => ({ r: Math.floor(index / side), c: index % side, v: 1 })),
      { densify: { row: "r", column: "c", value: "v" } },
    ),
    ...on(numbers, { gaps: null, chunk: 5, window: 3, split: 7, repeat: 2, zip: { with: numbers } }),
    ...on(numbers, { solve: { expression: "x * x - value", between: [0, count] } }),
    ...on(triples, {
      interleave: null,
      "from-rows": ["a", "b", "c"],
      reshape: [-1, 6],
      flat: null,
      tree: null,
      blend: triples,
      dot: [0.5, 2, 3],
    }),
    ...on(
      items("points", count, (_, below) => [below(1e6), below(1e6), below(1e6)]),
      { farthest: null },
    ),
    ...on(grid, { transpose: null, neighbours: [1, 1], path: { from: [0, 0], to: [-1, -1] } }),
    ...on(phrases, { cluster: { min: 2 } }),
    ...on(
      items("side", side, (index) => index),
      { combinations: 2, permutations: 2 },
    ),
    ...on(
      items(`sides-${side}`, 2, () => [...Array(side).keys()]),
      { product: null },
    ),
    ["range", [count]],
    ["primes", [15 * count]],
  ]);
}

export async function growth(): Promise<void> {
  const row = table("Every step, from 100,000 items to 1 million", ["Step", "100,000", "1 million", "Time"]);
  const sizes = [workloads(100_000), workloads(1_000_000)];
  for (const { name } of describeSteps()) {
    const runs = sizes.map(({ [name]: workload }) => {
      if (workload === undefined) throw new Error(`the step ${name} has no workload`);
      const [options, input] = workload;
      return () => timeProcess(sluice([{ [name]: options }], input, benchPath("out.ndjson")));
    });
    const [small, large] = (await inTurn(runs, 1)) as [Measured, Measured];
    row([name, shown(small), shown(large), times(large.seconds / small.seconds)]);
  }
}
