// What declaring a file's columns costs, against inferring them.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { benchPath, customers, orders, ROWS } from "./data.ts";
import { JOBS } from "./jobs.ts";
import { type Command, geometricMean, inTurn, type Measured, shown, table, timeProcess, times } from "./measure.ts";

const TYPES = {
  id: "integer",
  customer: "text",
  city: "text",
  status: "text",
  qty: "integer",
  price: "number",
  day: "date",
  zip: "text",
  note: "text",
};

const RULES = {
  ...TYPES,
  id: { type: "integer", required: true, unique: true },
  status: { type: "text", oneOf: ["paid", "new", "sent"] },
  price: { type: "number", min: 0 },
};

const PARTIAL = 3;

function command(name: string, recipe: object, input: string, status = 0): Command {
  const path = benchPath(`${name}.json`);
  writeFileSync(path, JSON.stringify(recipe));
  const result = benchPath(`${name}.csv`);
  return { argv: [process.execPath, "dist/cli/main.js", "run", path, input, "-o", result], result, status };
}

/** The orders, and one whose price is no number. */
function withStray(clean: string): string {
  const path = benchPath("stray.csv");
  writeFileSync(path, readFileSync(clean));
  writeFileSync(path, "0,cust-1,City 1,paid,1,tbd,2026-01-01,00001,none\n", { flag: "a" });
  return path;
}

export async function declaredColumns(): Promise<void> {
  const title = `Declared against inferred columns, ${ROWS.toLocaleString("en-US")} rows of CSV`;
  const row = table(title, ["Job", "Inferred", "Declared", "Time"]);
  const compare = async (
    name: string,
    inferred: object,
    declared: object,
    input: string,
    status = 0,
  ): Promise<number> => {
    const commands = [command("inferred", inferred, input, status), command("declared", declared, input, status)];
    const [before, after] = (await inTurn(commands.map((each) => () => timeProcess(each)))) as [Measured, Measured];
    const results = ["inferred.csv", "declared.csv"].map(benchPath) as [string, string];
    if (!readFileSync(results[0]).equals(readFileSync(results[1]))) throw new Error(`${name}: the results differ`);
    for (const path of results) rmSync(path);
    row([name, shown(before), shown(after), times(after.seconds / before.seconds)]);
    return after.seconds / before.seconds;
  };
  const input = orders("csv");
  const ratios: number[] = [];
  for (const [name, job] of Object.entries(JOBS)) {
    const steps = job.steps(customers("csv"));
    ratios.push(await compare(name, { steps }, { columns: TYPES, steps }, input));
  }
  row(["Geometric mean", "", "", times(geometricMean(ratios))]);

  // Without `columns`, the same checks take a step.
  const steps = JOBS.group?.steps("") ?? [];
  const rules = { id: "id is not null", status: "status in ('paid', 'new', 'sent')", price: "price >= 0" };
  const validated = { steps: [{ validate: { rules, unique: "id" } }, ...steps] };
  await compare("group, with four rules (against `validate`)", validated, { columns: RULES, steps }, input);
  const stray = withStray(input);
  const cast = { steps: [{ cast: { price: "number" } }, ...steps] };
  await compare("group, with one bad cell (against `cast`)", cast, { columns: TYPES, steps }, stray, PARTIAL);
  rmSync(stray);
}
