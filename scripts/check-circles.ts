// Fails if any source files import each other in a circle. Imports of types count too, which knip's check leaves out.
import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import typescript from "typescript";

const SOURCES = "{aws,cli,functions,lib,local,playground,scripts}/**/*.ts";

function importsOf(path: string): string[] {
  const { importedFiles } = typescript.preProcessFile(readFileSync(path, "utf8"));
  const relative = importedFiles.filter(({ fileName }) => fileName.startsWith("."));
  return relative.map(({ fileName }) => join(dirname(path), fileName));
}

const imports = new Map(globSync(SOURCES).map((path) => [path, importsOf(path)]));
const visited = new Set<string>();

function visit(path: string, trail: readonly string[]): void {
  if (trail.includes(path)) {
    console.error(`import circle: ${[...trail.slice(trail.indexOf(path)), path].join(" → ")}`);
    process.exitCode = 1;
  }
  if (visited.has(path)) return;
  visited.add(path);
  for (const imported of imports.get(path) ?? []) visit(imported, [...trail, path]);
}

for (const path of imports.keys()) visit(path, []);
