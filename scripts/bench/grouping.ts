// Five of db-benchmark's grouping queries, file to file: data of another shape than the orders.
import { rmSync } from "node:fs";
import { digestOf, requireSame } from "./agree.ts";
import { benchPath, groupingTable, ROWS } from "./data.ts";
import { geometricMean, inTurn, type Measured, ROUNDS, shown, sluice, table, timeProcess, times } from "./measure.ts";
import { duckDb } from "./peers.ts";

const COUNT = 5 * ROWS;
const MOST_ROUNDS = 3;

const QUERIES: Record<string, { steps: unknown[]; sql: string }> = {
  "sum by a small key": {
    steps: [{ group: { by: "id1", aggregate: { v1: "sum(v1)" } } }],
    sql: "select id1, sum(v1) as v1 from input group by id1",
  },
  "sum by two keys": {
    steps: [{ group: { by: ["id1", "id2"], aggregate: { v1: "sum(v1)" } } }],
    sql: "select id1, id2, sum(v1) as v1 from input group by id1, id2",
  },
  "sum and mean by a large key": {
    steps: [{ group: { by: "id3", aggregate: { v1: "sum(v1)", v3: "avg(v3)" } } }],
    sql: "select id3, sum(v1) as v1, avg(v3) as v3 from input group by id3",
  },
  "median by two keys": {
    steps: [{ group: { by: ["id4", "id5"], aggregate: { v3: "median(v3)" } } }],
    sql: "select id4, id5, median(v3) as v3 from input group by id4, id5",
  },
  "top two of each large key": {
    steps: [{ top: { n: 2, by: "-v3", per: "id6" } }, { select: ["id6", "v3"] }],
    sql: "select id6, v3 from input qualify row_number() over (partition by id6 order by v3 desc) <= 2",
  },
};

export async function grouping(): Promise<void> {
  const input = groupingTable(COUNT);
  const title = `db-benchmark's grouping table, ${COUNT.toLocaleString("en-US")} rows`;
  const row = table(title, ["Job", "Sluice", "DuckDB", "Ours ÷ theirs"]);
  const ourOutput = benchPath("out-Sluice.csv");
  const theirOutput = benchPath("out-DuckDB.csv");
  const ratios: number[] = [];
  for (const [name, { steps, sql }] of Object.entries(QUERIES)) {
    const select = sql.replace("from input", `from read_csv('${input}')`);
    const contenders = [sluice(steps, input, ourOutput), duckDb(select, theirOutput)].map(
      (command) => () => timeProcess(command),
    );
    const [ours, theirs] = (await inTurn(contenders, Math.min(ROUNDS, MOST_ROUNDS))) as [Measured, Measured];
    requireSame(name, [await digestOf(ourOutput), await digestOf(theirOutput)]);
    ratios.push(ours.seconds / theirs.seconds);
    row([name, shown(ours), shown(theirs), times(ours.seconds / theirs.seconds)]);
  }
  row(["**Geometric mean**", "", "", `**${times(geometricMean(ratios))}**`]);
  for (const output of [ourOutput, theirOutput]) rmSync(output);
}
