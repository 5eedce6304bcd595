import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { RolldownOutput } from "rolldown";

/** The source files that went into a bundle. */
export function sourcesOf({ output }: RolldownOutput): string[] {
  return output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : []));
}

function licenceIn(folder: string): string {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)([.-]\w+)*$/i.test(file));
  return files.map((file) => readFileSync(join(folder, file), "utf8").trim()).join("\n\n");
}

/** The licences of the packages that these bundled source files come from. Packages that share a text give it once. */
export function noticesFor(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const titlesByText = new Map<string, string[]>();
  for (const folder of [...folders].filter((each) => existsSync(each)).sort()) {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const text = licenceIn(folder);
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), `${name} ${version} (${license})`]);
  }
  const notices = [...titlesByText].map(([text, titles]) => `${titles.join("\n")}\n\n${text}\n`);
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
