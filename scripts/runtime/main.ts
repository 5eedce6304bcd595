// `npm run test:runtime [word]`: the packaged zip under AWS's own runtime client, with memory and time enforced from
// outside. Each case is an upload. A function that is killed, or a report other than the expected one, fails the script.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { inboxKey, outboxFolder, recipeKey, REPORT } from "../../lib/storage/keys.ts";
import { variablesFor } from "../../local/functions.ts";
import { readService } from "../../local/service.ts";
import { startStack } from "../../local/stack.ts";
import { type Case, CASES } from "./cases.ts";
import { runtimeClient } from "./client.ts";
import { Environment } from "./environment.ts";

const client = runtimeClient();
const task = mkdtempSync(join(tmpdir(), "sluice-task-"));
execFileSync(process.execPath, ["scripts/package.ts", process.arch === "arm64" ? "arm64" : "x86_64"]);
for (const [name, bytes] of Object.entries(unzipSync(readFileSync(readService().artifact)))) {
  writeFileSync(join(task, name), bytes);
}

const stack = await startStack({ poll: false, logLevel: "SILENT" });
const environments = new Map<string, Environment>();

function environmentFor({ memoryMb, timeoutSeconds = 300 }: Case): Environment {
  const sizes = `${memoryMb} ${timeoutSeconds}`;
  const env = { ...variablesFor(stack.s3Url, "upload"), ...stack.environment, SLUICE_MEMORY_MB: undefined };
  const spec = { client, task, name: "upload", memoryMb, timeoutSeconds, env };
  if (!environments.has(sizes)) environments.set(sizes, new Environment(spec));
  return environments.get(sizes) as Environment;
}

async function passes(each: Case, index: number): Promise<boolean> {
  const { bucket } = stack;
  const key = inboxKey(`case${index}`, "input.csv");
  await bucket.write(recipeKey(`case${index}`), JSON.stringify({ steps: each.steps }), "application/yaml");
  const object = { key, eTag: await bucket.write(key, each.csv, "text/csv"), sequencer: "1" };
  const record = { eventName: "ObjectCreated:Put", s3: { bucket: { name: bucket.name }, object } };
  const event = { Records: [{ messageId: "1", body: JSON.stringify({ Records: [record] }) }] };
  const { fault, seconds, peakMb } = await environmentFor(each).invoke(event);
  const stored = await bucket.read(outboxFolder(key) + REPORT);
  const report = stored && JSON.parse(stored.content.toString());
  const ended = fault ?? report?.error?.code ?? report?.status ?? "no report";
  const verdict = ended === each.ends ? ended : `FAILED, ${ended}: ${report?.error?.message}`;
  console.log(`| ${each.name} | ${each.memoryMb} | ${peakMb.toFixed(0)} | ${seconds.toFixed(1)} | ${verdict} |`);
  return ended === each.ends;
}

try {
  console.log("| Case | Function, MB | Peak, MB | Seconds | Ends |\n| --- | --- | --- | --- | --- |");
  for (const [index, each] of CASES.entries()) {
    if (each.name.includes(process.argv[2] ?? "") && !(await passes(each, index))) process.exitCode = 1;
  }
} finally {
  for (const environment of environments.values()) await environment.stop();
  await stack.stop();
  rmSync(task, { recursive: true });
}
