// Jobs at ten times the size, in 1 GB of memory: their time, and the most disk that they hold at once.
import { mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { benchPath, customers, orders, ROWS } from "./data.ts";
import { type Job, JOBS } from "./jobs.ts";
import { shown, sluice, table, timeProcess, times } from "./measure.ts";

const POLL_MS = 50;

/** Each file counts once, however many names it has. Files come and go meanwhile. */
function bytesUnder(folder: string, also: string): number {
  const sizes = new Map<number, number>();
  try {
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
    for (const path of [also, ...paths]) {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats) sizes.set(stats.ino, stats.size);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  }
  return [...sizes.values()].reduce((sum, size) => sum + size, 0);
}

const FIELDS = ["note", "zip", "day", "price", "qty", "status", "city", "customer", "id"];

/** These lay out every column and spill it all, so they need the most disk. */
const HEAVIEST: Record<string, Pick<Job, "steps">> = {
  "sort by every column": { steps: () => [{ sort: FIELDS }] },
  "distinct, of whole rows": { steps: () => ["distinct"] },
};

export async function atTenTimes(): Promise<void> {
  const input = orders("csv", 10 * ROWS);
  const { size } = statSync(input);
  const title = `${(size / 1e9).toFixed(1)} GB of CSV, with SLUICE_MEMORY_MB=1024`;
  const row = table(title, ["Job", "Sluice", "Time ÷ that for a tenth", "Disk ÷ the input's size"]);
  const folder = benchPath("scale");
  const env = { SLUICE_MEMORY_MB: "1024", TMPDIR: folder };
  for (const [name, job] of Object.entries({ ...JOBS, ...HEAVIEST })) {
    mkdirSync(folder, { recursive: true });
    const steps = job.steps(customers("csv"));
    const small = await timeProcess(sluice(steps, orders("csv"), join(folder, "out.csv"), env));
    rmSync(join(folder, "out.csv"));
    let disk = 0;
    const poll = setInterval(() => (disk = Math.max(disk, bytesUnder(folder, input))), POLL_MS);
    const large = await timeProcess(sluice(steps, input, join(folder, "out.csv"), env)).finally(() =>
      clearInterval(poll),
    );
    row([name, shown(large), times(large.seconds / small.seconds), times(disk / size)]);
    rmSync(folder, { recursive: true });
  }
}
