// The round that an operator makes, with nothing but the installed package: start the local stack, push a recipe, send
// a file that fails, find its run, mend the recipe and run the file again.
import { match, strictEqual } from "node:assert";
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { variablesFor } from "../local/functions.ts";

const recipeSortingBy = (field: string): string =>
  `steps:\n  - join: { with: cities.csv, on: zip }\n  - sort: ${field}\n`;

/** `project` has the package installed. */
export async function checkOperating(node: string, project: string, PATH: string): Promise<void> {
  const bin = join(project, "node_modules/.bin/sluice");
  const cwd = mkdtempSync(join(project, "round-"));
  const env: NodeJS.ProcessEnv = { ...variablesFor("http://127.0.0.1:9", "any"), PATH, SLUICE_TOKEN: "" };
  const ui = spawn(node, [bin, "ui", "--local", "--port", "0"], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  const sluice = (line: string): Promise<{ status: unknown; output: string }> =>
    new Promise((resolve) => {
      execFile(node, [bin, ...line.split(" ")], { cwd, env }, (error, output) => {
        resolve({ status: error?.code ?? 0, output });
      });
    });
  const page = async (path: string): Promise<string> => (await fetch(`${env.SLUICE_API}${path}`)).text();
  try {
    const [greeting] = await Promise.race([once(ui.stdout, "data"), once(ui, "exit")]);
    env.SLUICE_API = /SLUICE_API=(\S+)/.exec(String(greeting))?.[1];
    match(await page("/console"), /Sluice console/);
    match(await page("/console.js"), /Save and run again/);
    match(await page("/site.json"), /"recipe":"orders"/);

    mkdirSync(join(cwd, "recipes"));
    writeFileSync(join(cwd, "recipes/cities.csv"), "zip,city\n00501,Holtsville\n10001,New York\n");
    writeFileSync(join(cwd, "recipes/mine.yaml"), recipeSortingBy("quantity"));
    writeFileSync(join(cwd, "march.csv"), "zip,qty\n10001,2\n00501,1\n");
    match((await sluice("push recipes")).output, /2 changes made/);
    strictEqual((await sluice("send mine march.csv")).status, 1);
    const [, run] = /^(\w+) .*failed: unknown-field/m.exec((await sluice("runs --recipe mine")).output) ?? [];

    writeFileSync(join(cwd, "recipes/mine.yaml"), recipeSortingBy("qty"));
    match((await sluice("push recipes")).output, /\+ {2}- sort: qty/);
    strictEqual((await sluice(`rerun ${run}`)).output, "zip,qty,city\n00501,1,Holtsville\n10001,2,New York\n");
    match((await sluice("smoke")).output, /The stack works/);
    console.log(`the local stack, on Node ${execFileSync(node, ["--version"], { encoding: "utf8" }).trim()}: ok`);
  } finally {
    ui.kill();
  }
}
