// Three algorithms against the plain way to write them.
import { deepStrictEqual } from "node:assert";
import { existsSync, readFileSync } from "node:fs";
import { blendBytes, countPrimes, seededRandom, solveKnapsack } from "../../lib/algorithms/index.ts";
import { benchPath } from "./data.ts";
import { geometricMean, inTurn, type Measured, sluice, table, timeCall, timeProcess, times } from "./measure.ts";

const INSTANCES = "../shared/corpora/knapsack/large_scale";

/** One bit for each odd number. */
function plainSieve(to: number): number {
  const bits = new Uint8Array((to >>> 4) + 1);
  let count = 1;
  for (let number = 3; number <= to; number += 2) {
    if ((bits[number >>> 4] as number) & (1 << ((number >>> 1) & 7))) continue;
    count++;
    if (number > to / number) continue;
    for (let multiple = number * number; multiple <= to; multiple += 2 * number) {
      bits[multiple >>> 4] = (bits[multiple >>> 4] as number) | (1 << ((multiple >>> 1) & 7));
    }
  }
  return count;
}

/** One row of the table. It finds only the best value, and not the choice. */
function plainTable(capacity: number, weights: readonly number[], values: readonly number[]): number {
  const best = new Int32Array(capacity + 1);
  weights.forEach((weight, index) => {
    const value = values[index] as number;
    for (let room = capacity; room >= weight; room--)
      best[room] = Math.max(best[room] as number, (best[room - weight] as number) + value);
  });
  return best[capacity] as number;
}

function plainBlend(a: Uint8Array, b: Uint8Array, alpha: number, width: number, blended: Uint8Array): Uint8Array {
  for (let y = 0; y < a.length / width; y++) {
    for (let at = y * width; at < (y + 1) * width; at++)
      blended[at] = Math.round((a[at] as number) * alpha + (b[at] as number) * (1 - alpha));
  }
  return blended;
}

export async function algorithms(): Promise<void> {
  const row = table("Algorithms, in one warm process", ["Job", "Sluice", "Plain", "Plain ÷ ours"]);
  const race = async (name: string, rounds: number, ours: () => unknown, plain: () => unknown): Promise<number> => {
    deepStrictEqual(ours(), plain());
    const [own, other] = (await inTurn([() => timeCall(ours), () => timeCall(plain)], rounds)) as [Measured, Measured];
    row([
      name,
      ...[own, other].map(({ seconds }) => `${Number((1000 * seconds).toPrecision(3))} ms`),
      times(other.seconds / own.seconds),
    ]);
    return other.seconds / own.seconds;
  };
  await race(
    "primes, counted to 10⁹",
    3,
    () => countPrimes(1e9),
    () => plainSieve(1e9),
  );
  const random = seededRandom(1);
  const [a, b] = [0, 1].map(() => Uint8Array.from({ length: 768 * 576 }, () => random.below(256))) as [
    Uint8Array,
    Uint8Array,
  ];
  const own = a.slice();
  const other = a.slice();
  await race(
    "blend, 768 × 576 bytes, into a given array",
    101,
    () => blendBytes(a, b, 0.375, own),
    () => plainBlend(a, b, 0.375, 768, other),
  );
  await race(
    "blend, into a new array",
    101,
    () => blendBytes(a, b, 0.375),
    () => plainBlend(a, b, 0.375, 768, new Uint8Array(a.length)),
  );
  const ratios: number[] = [];
  for (const kind of existsSync(INSTANCES) ? [1, 2, 3] : []) {
    const lines = readFileSync(`${INSTANCES}/knapPI_${kind}_10000_1000_1`, "utf8").trim().split("\n");
    const [[count = 0, capacity = 0] = [], ...goods] = lines.map((line) => line.trim().split(/\s+/).map(Number));
    const [values, weights] = [0, 1].map((place) => goods.slice(0, count).map((good) => good[place] as number)) as [
      number[],
      number[],
    ];
    const ours = (): number =>
      solveKnapsack({ capacity, weights, values }).reduce((sum, index) => sum + (values[index] as number), 0);
    ratios.push(
      await race(`knapsack, 10,000 items, type ${kind}`, 5, ours, () => plainTable(capacity, weights, values)),
    );
  }
  row([
    "**knapsack, geometric mean**",
    "",
    "",
    ratios.length > 0 ? `**${times(geometricMean(ratios))}**` : "skipped: the instances are absent",
  ]);
  const { megabytes } = await timeProcess(
    sluice([{ primes: { to: 1e9, count: true } }], undefined, benchPath("out.json")),
  );
  console.log(`\nThe whole command line peaks at ${megabytes.toFixed(0)} MB when it counts primes to 10⁹.`);
}
