// `npm run test:runtime [pattern]`: the packaged zip under AWS's own runtime client, with memory and time enforced from
// outside. A case fails unless it ends as expected, in a report and an event, within 2 s of its run's deadline. As in
// Lambda, a function whose processes together pass its memory is killed, which is stricter than 1.1 times the budget.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { msForRun } from "../../functions/call.ts";
import type { RunEvent } from "../../lib/jobs/run/event.ts";
import { dataKey, inboxKey, outboxFolder, recipeKey, REPORT } from "../../lib/storage/keys.ts";
import type { Report } from "../../lib/values/report.ts";
import { variablesFor } from "../../local/functions.ts";
import { readService } from "../../local/service.ts";
import { startStack } from "../../local/stack.ts";
import { type Case, CASES, OTHER } from "./cases.ts";
import { runtimeClient } from "./client.ts";
import { Environment, type Invoked } from "./environment.ts";

const MOST_SECONDS_LATE = 2;
const TIMEOUT_SECONDS = 300;

const client = runtimeClient();
const task = mkdtempSync(join(tmpdir(), "sluice-task-"));
execFileSync(process.execPath, ["scripts/package.ts", process.arch === "arm64" ? "arm64" : "x86_64"]);
for (const [name, bytes] of Object.entries(unzipSync(readFileSync(readService().artifact)))) {
  writeFileSync(join(task, name), bytes);
}

const events: RunEvent[] = [];
const stack = await startStack({ poll: false, logLevel: "SILENT", onEvent: (event) => events.push(event) });
const environments = new Map<string, Environment>();

function environmentFor(name: string, { memoryMb, timeoutSeconds = TIMEOUT_SECONDS }: Case): Environment {
  const key = `${name} ${memoryMb} ${timeoutSeconds}`;
  const env = { ...variablesFor(stack.s3Url, name), ...stack.environment, SLUICE_MEMORY_MB: undefined };
  const environment = environments.get(key) ?? new Environment({ client, task, name, memoryMb, timeoutSeconds, env });
  environments.set(key, environment);
  return environment;
}

async function upload(each: Case, recipe: string): Promise<Invoked & { report?: Report }> {
  const { bucket } = stack;
  const key = inboxKey(recipe, "input.csv");
  const object = { key, eTag: await bucket.write(key, each.csv, "text/csv"), sequencer: "1" };
  const record = { eventName: "ObjectCreated:Put", s3: { bucket: { name: bucket.name }, object } };
  const event = { Records: [{ messageId: "1", body: JSON.stringify({ Records: [record] }) }] };
  const invoked = await environmentFor("upload", each).invoke(event);
  const stored = await bucket.read(outboxFolder(key) + REPORT);
  return { ...invoked, report: stored && JSON.parse(stored.content.toString()) };
}

async function request(each: Case, recipe: string): Promise<Invoked & { report?: Report }> {
  const event = { routeKey: "POST /recipes/{name}/run", pathParameters: { name: recipe }, body: each.csv };
  const invoked = await environmentFor("http", each).invoke(event);
  const reply = invoked.reply as { body: string } | undefined;
  return { ...invoked, report: reply && JSON.parse(reply.body).report };
}

async function passes(each: Case, index: number): Promise<boolean> {
  const recipe = `case${index}`;
  await stack.bucket.write(recipeKey(recipe), JSON.stringify({ steps: each.steps }), "application/yaml");
  if (each.other) await stack.bucket.write(dataKey(OTHER), each.other, "text/csv");
  const { fault, seconds, peakMb, report } = await (each.isRequest ? request : upload)(each, recipe);
  const ended = fault ?? report?.error?.code ?? report?.status ?? "no report";
  const deadline = msForRun(1000 * (each.timeoutSeconds ?? TIMEOUT_SECONDS)) / 1000;
  const problems = [
    ended !== each.ends && `expected ${each.ends}: ${report?.error?.message}`,
    seconds > deadline + MOST_SECONDS_LATE && "too late",
    !events.some((event) => event.recipe === recipe) && "no event",
  ].filter(Boolean);
  const verdict = problems.length === 0 ? ended : `FAILED, ${ended}; ${problems.join("; ")}`;
  const cells = [each.name, each.memoryMb, peakMb.toFixed(0), deadline.toFixed(1), seconds.toFixed(1), verdict];
  console.log(`| ${cells.join(" | ")} |`);
  return problems.length === 0;
}

try {
  console.log("| Case | Function, MB | Peak, MB | Deadline, s | Ended, s | Report |");
  console.log("| --- | --- | --- | --- | --- | --- |");
  for (const [index, each] of CASES.entries()) {
    if (new RegExp(process.argv[2] ?? "").test(each.name) && !(await passes(each, index))) process.exitCode = 1;
  }
} finally {
  for (const environment of environments.values()) await environment.stop();
  await stack.stop();
  rmSync(task, { recursive: true });
}
