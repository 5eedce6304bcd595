// The five jobs on the same orders as other people write them, against Sluice's own time on the clean file.
import { appendFileSync, existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { EXIT } from "../../cli/exit.ts";
import { readLines } from "../../lib/formats/files/line-file.ts";
import { digestOf, requireSame, type Restore } from "./agree.ts";
import { benchPath, customers, orders, ROWS } from "./data.ts";
import { JOBS } from "./jobs.ts";
import { type Command, inTurn, type Measured, shown, sluice, table, timeProcess, times } from "./measure.ts";

interface Variant {
  /** What stands for a line of the clean file, whose header is line 0. */
  rewrite(line: string, index: number): string;
  readonly encoding?: BufferEncoding;
  readonly restore?: Restore;
  readonly status?: number;
}

const LINES_A_WRITE = 50_000;

/** A cell too many, a cell left out, a quote that is never closed, and a line from a log. */
const FAULTS: readonly ((line: string) => string)[] = [
  (line) => `${line},extra`,
  (line) => line.replace(/,City \d+/, ""),
  (line) => line.replace("note", '"note'),
  () => "ERROR: the connection was reset",
];

const VARIANTS: Record<string, Variant> = {
  "0.1% bad rows": {
    rewrite: (line, index) =>
      index % 1000 === 500 ? `${FAULTS[Math.floor(index / 1000) % FAULTS.length]?.(line)}\n${line}` : line,
    status: EXIT.partial,
  },
  "windows-1252": {
    rewrite: (line) => line.replace("City", "Cité"),
    encoding: "latin1",
    restore: (cell) => `replace(${cell}, 'Cité', 'City')`,
  },
  "Semicolons, decimal commas": {
    rewrite: (line) => line.replaceAll(",", ";").replace(".", ","),
    restore: (cell) => `replace(${cell}, ',', '.')`,
  },
  "A quoted line break in each row": {
    rewrite: (line) => line.replace(/note text (\d+)/, '"note text\n$1"'),
    restore: (cell) => `replace(${cell}, chr(10), ' ')`,
  },
};

function fileOf(name: string, { rewrite, encoding }: Variant): string {
  const path = benchPath(`${ROWS}-orders-${name.replace(/\W+/g, "-")}.csv`);
  if (existsSync(path)) return path;
  const draft = `${path}.part`;
  writeFileSync(draft, "");
  const lines: string[] = [];
  let index = 0;
  for (const line of readLines(orders("csv"))) {
    if (lines.push(`${rewrite(line, index++)}\n`) === LINES_A_WRITE)
      appendFileSync(draft, lines.splice(0).join(""), encoding);
  }
  appendFileSync(draft, lines.join(""), encoding);
  renameSync(draft, path);
  return path;
}

export async function variants(): Promise<void> {
  const inputs = [
    { path: orders("csv"), restore: undefined, status: undefined },
    ...Object.entries(VARIANTS).map(([name, variant]) => ({ ...variant, path: fileOf(name, variant) })),
  ];
  const row = table("Dirty and foreign files: time ÷ the clean file's", ["Job", "Clean", ...Object.keys(VARIANTS)]);
  const outputOf = (index: number): string => benchPath(`out-${index}.csv`);
  for (const [name, job] of Object.entries(JOBS)) {
    const commands = inputs.map(({ path, status }, index): Command => ({
      ...sluice(job.steps(customers("csv")), path, outputOf(index)),
      status,
    }));
    const [clean, ...others] = (await inTurn(commands.map((command) => () => timeProcess(command)))) as [
      Measured,
      ...Measured[],
    ];
    const digests: string[] = [];
    for (const [index, { restore }] of inputs.entries()) {
      digests.push(await digestOf(outputOf(index), job.orderedBy, restore));
      rmSync(outputOf(index));
    }
    requireSame(name, digests);
    row([name, shown(clean), ...others.map(({ seconds }) => times(seconds / clean.seconds))]);
  }
}
