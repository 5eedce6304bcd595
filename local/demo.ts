// `npm start`: runs examples/orders through each of the three triggers on the local stack, and exits.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Links } from "../lib/http/links.ts";
import { listRecipes } from "../lib/jobs/recipes.ts";
import { parseRecipe } from "../lib/recipe/parse.ts";
import { nextSlot, type Schedule } from "../lib/recipe/schedule.ts";
import type { Report } from "../lib/values/report.ts";
import { EXAMPLES } from "./examples.ts";
import { launch } from "./launch.ts";
import { furnishedStack } from "./serve.ts";

const PATIENCE_MS = 60_000;

const example = (name: string): string => readFileSync(join(EXAMPLES, "orders", name), "utf8");
const orders = example("input.csv");
const stack = await launch(furnishedStack);

async function call(url: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(new URL(url, stack.apiUrl), init);
  if (!response.ok) throw new Error(`${url} gave ${response.status}: ${await response.text()}`);
  return response;
}

function show(text: string): void {
  console.log(`\n${text.trimEnd().replace(/^/gm, "    ")}`);
}

function showReport({ status, error, rows }: Report): void {
  if (error) throw new Error(error.message);
  show(`${status}: ${rows.in} rows in, ${rows.out} out, ${rows.rejected} set aside`);
}

/** Poll a route until its run has ended, and print what the run made. */
async function showWhenDone(route: string): Promise<void> {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(50)) {
    const { report, links } = (await (await call(route)).json()) as { report?: Report; links: Links };
    if (report === undefined) continue;
    showReport(report);
    for (const link of [links.result, links.rejects]) if (link) show(await (await call(link)).text());
    return;
  }
  throw new Error(`${route} did not end in time`);
}

try {
  console.log("The recipe, examples/orders/recipe.yaml:");
  show(example("recipe.yaml"));

  console.log("\n1. Upload: examples/orders/input.csv lands in inbox/orders/, and the outbox gets");
  await stack.bucket.write("inbox/orders/march.csv", orders, "text/csv");
  await showWhenDone("/outbox/orders/march.csv");

  console.log("\n2. HTTP: POST /transform with the same recipe and two orders as JSON");
  const data = [
    { order: "A-2001", customer: "00117", status: "paid", qty: 3, price: 0.1 },
    { order: "A-2002", customer: "00342", status: "paid", qty: 2, price: 19.99 },
  ];
  const reply = await call("/transform", { method: "POST", body: JSON.stringify({ recipe: "orders", data }) });
  const { result, report } = (await reply.json()) as { result: unknown[]; report: Report };
  showReport(report);
  show(result.map((item) => JSON.stringify(item)).join("\n"));

  const schedule = parseRecipe(example("recipe.yaml")).schedule as Schedule;
  // A schedule counts from the minute in which its recipe was stored. A later slot could find the files taken already.
  const stored = (await listRecipes(stack.bucket)).find(({ name }) => name === "orders")?.modified as Date;
  const slot = nextSlot(schedule, new Date(stored.setUTCSeconds(0, -1))) as Date;
  console.log(`\n3. Schedule: the tick of ${slot.toISOString()} takes two files under ${schedule.from} as one`);
  const [header, ...lines] = orders.trimEnd().split("\n");
  const halves = { "monday.csv": lines.slice(0, lines.length / 2), "tuesday.csv": lines.slice(lines.length / 2) };
  for (const [name, rows] of Object.entries(halves)) {
    await stack.bucket.write(schedule.from + name, `${[header, ...rows].join("\n")}\n`, "text/csv");
  }
  const job = (await stack.tick(slot)).findLast((id) => id.startsWith("orders-"));
  await showWhenDone(`/jobs/${job}`);

  console.log("\n`npm run dev` keeps this stack running.");
} finally {
  await stack.stop();
}
