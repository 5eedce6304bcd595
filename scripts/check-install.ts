// Installs the package outside the checkout, from `npm pack` and from a git URL (so from the last commit), and uses its
// command line, its library, its types and its local stack on Node 20 and 24. With `--built` it builds nothing: it packs
// dist/ as it is, and leaves out the install from git.
import { strictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { inTempFolder } from "../lib/engine/in-memory.ts";
import { checkOperating } from "./check-operating.ts";

const PROGRAM = `import { itemStep, PriorityQueue, type RecipeInput, run, z } from "sluice";

const recipe: RecipeInput = { steps: ["distinct", { sort: "-value" }, { chunk: { size: 2 } }] };
// @ts-expect-error: there is no such step.
export const misspelt: RecipeInput = { steps: [{ srot: "a" }] };
// @ts-expect-error: there is no such way to join.
export const wrong: RecipeInput = { steps: [{ join: { with: [], how: "sideways" } }] };
const same = itemStep({ name: "same", summary: "", options: z.strictObject({}), examples: [], run: (items) => items });
await run({ steps: ["same"] }, [], { steps: [same] });
const { result } = await run(recipe, new PriorityQueue([[1, 0], [3, 0], [1, 0]]));
process.stdout.write(JSON.stringify(result));
`;

const isBuilt = process.argv.includes("--built");

// Without this checkout's own binaries, as on a user's machine.
const PATH = (process.env.PATH ?? "")
  .split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

function exec(cwd: string, [program = "", ...args]: string[], input?: string): string {
  return execFileSync(program, args, { cwd, input, encoding: "utf8", env: { ...process.env, PATH }, stdio: "pipe" });
}

function installed(folder: string, ...packages: string[]): string {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  exec(folder, ["npm", "install", "--prefer-offline", "--no-audit", ...packages]);
  return folder;
}

await inTempFolder(async (root) => {
  const nodes = [join(installed(join(root, "node-20"), "node@20"), "node_modules/.bin/node"), process.execPath];
  const pack = ["npm", "pack", "--silent", "--pack-destination", root];
  if (isBuilt) pack.push("--ignore-scripts");
  const tarball = exec(".", pack).trim().split("\n").at(-1) ?? "";
  const rounds: Promise<void>[] = [];
  const sources = { tarball: join(root, tarball), ...(!isBuilt && { git: `git+file://${resolve(".")}` }) };
  for (const [name, source] of Object.entries(sources)) {
    const folder = installed(join(root, name), source, "@types/node@20");
    writeFileSync(join(folder, "program.ts"), PROGRAM);
    const flags = "--strict --module nodenext --target es2022 --types node --skipLibCheck program.ts".split(" ");
    exec(folder, [process.execPath, resolve("node_modules/typescript/bin/tsc"), ...flags]);
    for (const node of nodes) {
      const sluice = [node, "node_modules/.bin/sluice", "run"];
      exec(folder, [...sluice, "-s", "sort: -n", "-o", "out.xlsx"], "zip,n\n00501,1\n10001,2\n");
      strictEqual(exec(folder, [...sluice, "-s", "map: zip", "out.xlsx", "--to", "lines"]), "10001\n00501\n");
      strictEqual(exec(folder, [node, "program.js"]), "[[3,1]]");
      // Both installs hold the same build, and this takes a minute.
      if (name === "tarball") rounds.push(checkOperating(node, folder, PATH));
      console.log(`from ${name}, on Node ${exec(folder, [node, "--version"]).trim()}: ok`);
    }
  }
  await Promise.all(rounds);
});
