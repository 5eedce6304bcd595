// Compiles the AssemblyScript under kernels/ into lib/kernels/compiled.ts. As a plain module it reaches every build
// and bundle with no file to copy.
import { createHash } from "node:crypto";
import { existsSync, globSync, readFileSync, renameSync, writeFileSync } from "node:fs";

const KERNELS = ["blend", "table"];
const TARGET = "lib/kernels/compiled.ts";
const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--enable", "simd", "--disableWarning"];

function digestOfSources(): string {
  const hash = createHash("sha256");
  const sources = [...globSync("kernels/**/*.ts").sort(), "scripts/kernels.ts"];
  for (const path of [...sources, "node_modules/assemblyscript/package.json"]) hash.update(readFileSync(path));
  return hash.digest("hex");
}

async function compile(name: string): Promise<string> {
  const { default: compiler } = await import("assemblyscript/asc");
  let binary = "";
  const { error, stderr } = await compiler.main([`kernels/${name}.ts`, "--outFile", "kernel.wasm", ...FLAGS], {
    writeFile: (_, contents) => void (binary = Buffer.from(contents).toString("base64")),
  });
  if (error) throw new Error(`kernels/${name}.ts does not compile:\n${stderr.toString()}`, { cause: error });
  return binary;
}

/** Does nothing when the sources are as they were. */
export async function buildKernels(): Promise<void> {
  const heading = `// Made by scripts/kernels.ts, from sources with the digest ${digestOfSources()}.`;
  if (existsSync(TARGET) && readFileSync(TARGET, "utf8").startsWith(heading)) return;
  const lines = [heading];
  for (const name of KERNELS) lines.push(`export const ${name}: string = "${await compile(name)}";`);
  const draft = `${TARGET}.${process.pid}`;
  writeFileSync(draft, `${lines.join("\n")}\n`);
  renameSync(draft, TARGET);
}

/** For vitest's `globalSetup`. */
export const setup = buildKernels;

if (import.meta.main) await buildKernels();
