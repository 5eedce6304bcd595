// Whether XML and fixed widths stream: the same job on ten times the rows.
import { rmSync, statSync } from "node:fs";
import type { Random } from "../../lib/algorithms/random.ts";
import { benchPath, dataFile, ROWS } from "./data.ts";
import { inTurn, type Measured, shown, sluice, table, timeProcess, times } from "./measure.ts";

const SMALL = ROWS / 20;
const STEPS = [{ group: { by: "city", aggregate: { revenue: "sum(qty * price)" } } }];

function order(index: number, { below }: Random): Record<string, string> {
  const price = (below(100_000) / 100).toFixed(2);
  return {
    id: String(index + 1),
    city: `City ${below(500)}`,
    qty: String(1 + below(20)),
    price,
    note: `note ${below(1e7)}`,
  };
}

function xml(count: number): string {
  const line = (index: number, random: Random): string => {
    const fields = Object.entries(order(index, random)).map(([name, value]) => `<${name}>${value}</${name}>`);
    return `<order>${fields.join("")}</order>${index === count - 1 ? "</orders>" : ""}`;
  };
  return dataFile("orders.xml", count, line, "<orders>\n");
}

function fixed(count: number): string {
  const aligned = (cells: readonly string[]): string => cells.map((cell) => cell.padEnd(14)).join("");
  const header = `${aligned(["id", "city", "qty", "price", "note"])}\n`;
  return dataFile("orders.fwf", count, (index, random) => aligned(Object.values(order(index, random))), header);
}

export async function streamedFormats(): Promise<void> {
  const heads = ["Format", `${SMALL.toLocaleString("en-US")} rows`, "Ten times as many", "Their size", "Time"];
  const row = table("XML and fixed widths at ten times the rows, with SLUICE_MEMORY_MB=512", heads);
  const output = benchPath("out.csv");
  for (const [name, fileOf] of Object.entries({ xml, fixed })) {
    const inputs = [fileOf(SMALL), fileOf(10 * SMALL)];
    const runs = inputs.map((input) => () => timeProcess(sluice(STEPS, input, output, { SLUICE_MEMORY_MB: "512" })));
    const [small, large] = (await inTurn(runs)) as [Measured, Measured];
    const size = `${(statSync(inputs[1] as string).size / 1e6).toFixed(0)} MB`;
    row([name, shown(small), shown(large), size, times(large.seconds / small.seconds)]);
    rmSync(output);
  }
}
