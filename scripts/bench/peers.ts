// The five jobs against DuckDB, Polars, Miller and Arquero.
import { execSync, spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { digestOf, requireSame } from "./agree.ts";
import { benchPath, customers, type Format, orders, ROWS } from "./data.ts";
import { type Job, JOBS } from "./jobs.ts";
import {
  type Command,
  geometricMean,
  inTurn,
  type Measured,
  script,
  shown,
  sluice,
  table,
  timeProcess,
  times,
} from "./measure.ts";

const POLARS = "nodejs-polars@0.25.2";

/** These take ten times as long as the rest, so they run once. */
const SLOW_PEERS = ["Miller", "Arquero"];

export function duckDb(select: string, output: string, format: Format = "csv"): Command {
  const statement = `copy (${select}) to '${output}' (format ${format === "csv" ? "csv" : "json"})`;
  return { argv: [...script("peer-duckdb"), statement], result: output };
}

/** It is large and only the benchmark needs it, so it is installed here. Gives its folder. */
function installedPolars(): string {
  const folder = benchPath("polars/node_modules/nodejs-polars");
  if (existsSync(folder)) return folder;
  // Under Node 20, npm would leave out its native part.
  const env = { ...process.env, PATH: dirname(process.execPath) + delimiter + process.env.PATH };
  execSync(`npm install --prefix "${benchPath("polars")}" --no-audit --no-fund ${POLARS}`, { env });
  return folder;
}

type Peer = (name: string, job: Job, format: Format, output: string) => Command;

const PEERS: Record<string, Peer> = {
  DuckDB: (_, job, format, output) => {
    const read = (path: string): string => `read_${format === "csv" ? "csv" : "json"}('${path}')`;
    return duckDb(job.sql(read(orders(format)), read(customers(format))), output, format);
  },
  Polars: (name, _, format, output) => ({
    argv: [...script("peer-polars"), installedPolars(), name, orders(format), customers(format), output],
    result: output,
  }),
  Miller: (_, job, format, output) => ({
    argv: ["mlr", "--csv", ...job.miller(customers(format)), orders(format)],
    stdout: output,
  }),
  Arquero: (name, _, format, output) => ({
    argv: [...script("peer-arquero"), name, orders(format), customers(format), output],
    env: { NODE_OPTIONS: "--max-old-space-size=12000" },
  }),
};

function isInstalled(peer: string): boolean {
  if (peer !== "Miller" || spawnSync("mlr", ["--version"]).status === 0) return true;
  console.log("\nMiller (mlr) is not installed, so it is skipped.");
  return false;
}

/** Sluice's time and each peer's, for one job. */
async function race(name: string, job: Job, format: Format, peers: readonly string[]): Promise<Map<string, Measured>> {
  const outputOf = (contender: string): string => benchPath(`out-${contender}.${format}`);
  const commands = new Map([
    ["Sluice", sluice(job.steps(customers(format)), orders(format), outputOf("Sluice"))],
    ...peers.map((peer) => [peer, (PEERS[peer] as Peer)(name, job, format, outputOf(peer))] as const),
  ]);
  const time = (contender: string): Promise<Measured> => timeProcess(commands.get(contender) as Command);
  const quick = [...commands.keys()].filter((contender) => !SLOW_PEERS.includes(contender));
  const medians = await inTurn(quick.map((contender) => () => time(contender)));
  const measured = new Map<string, Measured>();
  const digests: string[] = [];
  for (const contender of commands.keys()) {
    measured.set(contender, medians[quick.indexOf(contender)] ?? (await time(contender)));
    digests.push(await digestOf(outputOf(contender), job.orderedBy));
    rmSync(outputOf(contender));
  }
  requireSame(name, digests);
  return measured;
}

export async function againstPeers(format: Format, wanted: readonly string[]): Promise<void> {
  const peers = wanted.filter(isInstalled);
  const heads = peers.flatMap((peer) => [peer, SLOW_PEERS.includes(peer) ? "Theirs ÷ ours" : "Ours ÷ theirs"]);
  const row = table(`${format.toUpperCase()}, ${ROWS.toLocaleString("en-US")} rows`, ["Job", "Sluice", ...heads]);
  const ratios = peers.map((): number[] => []);
  for (const [name, job] of Object.entries(JOBS)) {
    const measured = await race(name, job, format, peers);
    const ours = measured.get("Sluice") as Measured;
    const cells = peers.flatMap((peer, index) => {
      const theirs = measured.get(peer) as Measured;
      const ratio = SLOW_PEERS.includes(peer) ? theirs.seconds / ours.seconds : ours.seconds / theirs.seconds;
      ratios[index]?.push(ratio);
      return [shown(theirs), times(ratio)];
    });
    row([name, shown(ours), ...cells]);
  }
  row(["**Geometric mean**", "", ...ratios.flatMap((each) => ["", `**${times(geometricMean(each))}**`])]);
}
