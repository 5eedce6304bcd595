// The precision and recall of `dedupe` and `match` with default options, and how the matching steps scale.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fakerEN_GB } from "@faker-js/faker";
import { shuffled } from "../../../lib/algorithms/draws.ts";
import { findPartners } from "../../../lib/algorithms/matching/partners.ts";
import { seededRandom } from "../../../lib/algorithms/random.ts";
import { benchPath, dataFile } from "../data.ts";
import { inTurn, type Measured, script, shown, sluice, table, timeProcess, times } from "../measure.ts";
import { type Accuracy, accuracyOfGroups, accuracyOfPartners } from "./lists.ts";
import { people, PERSON_FIELDS } from "./people.ts";
import { GENERATED_SETS, hasCorpora, type Lists, PUBLIC_SETS } from "./sets.ts";

const PEOPLE = Number(process.env.BENCH_PEOPLE ?? 1_000_000);
const IN_A_GIGABYTE = { SLUICE_MEMORY_MB: "1024" };

const counted = (count: number): string => count.toLocaleString("en-US");

function writeCsv(path: string, rows: readonly (readonly string[])[]): string {
  const quoted = (cell: string): string => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  writeFileSync(`${path}.part`, rows.map((cells) => `${cells.map(quoted).join(",")}\n`).join(""));
  renameSync(`${path}.part`, path);
  return path;
}

/** Run steps that give one number or null for each row. Null comes back as -1. */
async function answersOf(steps: unknown[], input: string): Promise<{ answers: number[]; threshold: number }> {
  const output = benchPath("answers.json");
  const report = benchPath("report.json");
  const { argv } = sluice(steps, input, output);
  await timeProcess({ argv: [...argv, "--report", report] });
  const answers = JSON.parse(readFileSync(output, "utf8")) as (number | null)[];
  const { thresholds } = JSON.parse(readFileSync(report, "utf8")) as { thresholds: [{ threshold: number }] };
  return { answers: answers.map((answer) => answer ?? -1), threshold: thresholds[0].threshold };
}

/** The step sees shuffled rows with no ids. Every row has a `row` number, which is not among the fields compared. */
async function measure([rows, others]: Lists): Promise<Accuracy & { threshold: number }> {
  const fields = (rows[0]?.cells ?? []).map((_, index) => `f${index}`);
  const fileOf = (name: string, list: Lists[0]): string =>
    writeCsv(benchPath(name), [["row", ...fields], ...list.map(({ cells }, row) => [String(row), ...cells])]);
  const input = fileOf("list.csv", rows);
  if (!others) {
    const steps = [{ dedupe: { by: fields, keep: "all", as: "g" } }, { map: "g" }];
    const { answers, threshold } = await answersOf(steps, input);
    return { ...accuracyOfGroups(rows, answers), threshold };
  }
  const steps = [{ match: { with: fileOf("others.csv", others), on: fields, how: "left" } }, { map: "row_right" }];
  const { answers, threshold } = await answersOf(steps, input);
  return { ...accuracyOfPartners(rows, others, answers), threshold };
}

/** The best F1 that any given threshold has on two lists. Pairs are made best first, so one run shows them all. */
async function bestFixedF1([rows, others]: Lists): Promise<number | undefined> {
  if (!others) return undefined;
  const cellsOf = (list: Lists[0]): (readonly string[])[] => list.map(({ cells }) => cells);
  const options = { fields: rows[0]?.cells.length ?? 0, threshold: 0.01 };
  const { partners, scores } = await findPartners(cellsOf(rows), cellsOf(others), options);
  const f1At = (threshold: number): number =>
    accuracyOfPartners(
      rows,
      others,
      partners.map((partner, row) => ((scores[row] ?? 0) >= threshold ? partner : -1)),
    ).f1;
  return Math.max(...Array.from({ length: 100 }, (_, index) => f1At((index + 1) / 100)));
}

export async function matchingAccuracy(): Promise<void> {
  if (!hasCorpora) console.log("\nThe public sets are skipped: ../shared/corpora is absent.");
  const heads = ["Set", "Step", "Rows", "Threshold", "Precision", "Recall", "F1", "Best fixed F1", "Wrong pairs"];
  const row = table("Matching with default options", heads);
  for (const [name, make] of Object.entries({ ...(hasCorpora ? PUBLIC_SETS : {}), ...GENERATED_SETS })) {
    const lists = make();
    const { threshold, precision, recall, f1, wrongPairs } = await measure(lists);
    const step = lists.length === 1 ? "dedupe" : "match";
    const sizes = lists.map((list) => counted(list.length)).join(" × ");
    const shares = [precision, recall, f1, await bestFixedF1(lists)].map((share) => share?.toFixed(3) ?? "");
    row([name, step, sizes, threshold.toFixed(2), ...shares, counted(wrongPairs)]);
  }
}

/** A fifth of the rows are repeats. `id` is the person, and is not among the fields compared. */
function peopleFile(count: number): string {
  const path = benchPath(`${count}-people.csv`);
  if (existsSync(path)) return path;
  const rows = shuffled(people(fakerEN_GB, { rows: count, again: 0.2 }), seededRandom(1));
  return writeCsv(path, [["id", ...PERSON_FIELDS], ...rows.map(({ thing, cells }) => [thing, ...cells])]);
}

function accuracyOfFile(path: string): Accuracy {
  const lines = readFileSync(path, "utf8").trimEnd().split("\n").slice(1);
  const rows = lines.map((line) => ({ thing: line.slice(0, line.indexOf(",")), cells: [] }));
  const groups = lines.map((line) => Number(line.slice(line.lastIndexOf(",") + 1)));
  return accuracyOfGroups(rows, groups);
}

export async function dedupeAtScale(): Promise<void> {
  const heads = ["People", "dedupe", "DuckDB's sort", "Ratio", "Against a tenth", "Precision", "Recall"];
  const row = table("dedupe, with SLUICE_MEMORY_MB=1024", heads);
  let tenth: Measured | undefined;
  for (const count of [PEOPLE / 10, PEOPLE]) {
    const input = peopleFile(count);
    const output = benchPath("people-out.csv");
    const sort = `copy (from '${input}' order by last, first) to '${benchPath("out.csv")}'`;
    const argv = [...script("peer-duckdb"), sort];
    const [sorted] = (await inTurn([() => timeProcess({ argv })], 3)) as [Measured];
    const steps = [{ dedupe: { by: PERSON_FIELDS, keep: "all", as: "group" } }];
    const own = await timeProcess(sluice(steps, input, output, IN_A_GIGABYTE));
    const { precision, recall } = accuracyOfFile(output);
    const growth = tenth ? times(own.seconds / tenth.seconds) : "";
    const ratio = times(own.seconds / sorted.seconds);
    row([counted(count), shown(own), shown(sorted), ratio, growth, precision.toFixed(4), recall.toFixed(4)]);
    tenth = own;
  }
}

/** The worst case for a hash join: one key, one amount, and both sides as long as each other. */
export async function lookUpGrowth(): Promise<void> {
  const row = table("Rows a side that share one key", ["Step", "100,000", "1 million", "Time"]);
  const ours = (count: number): string =>
    dataFile("points.csv", count, (_, { below }) => `k,50.00,${below(10 * count)}`, "key,amount,at\n");
  const theirs = (count: number): string =>
    dataFile("ranges.csv", count, (index) => `k,50,${10 * index},${10 * index + 9}`, "key,amount,at,to\n");
  const jobs: [string, string, object][] = [
    ["join with asOf", "join", { on: "key", asOf: { at: "at" } }],
    ["join with between", "join", { on: "key", between: { at: ["at", "to"] } }],
    ["reconcile", "reconcile", { amount: "amount", within: { at: 1000 } }],
  ];
  for (const [name, step, options] of jobs) {
    const runs = [100_000, 1_000_000].map((count) => {
      const steps = [{ [step]: { with: theirs(count), ...options } }];
      return () => timeProcess(sluice(steps, ours(count), benchPath("out.csv")));
    });
    const [small, large] = (await inTurn(runs, 1)) as [Measured, Measured];
    row([name, shown(small), shown(large), times(large.seconds / small.seconds)]);
  }
}
