// The files of the playground (page/) and of the console (console/), as a browser gets them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import type { PageFiles } from "../local/pages.ts";

const FOLDERS = { playground: "page", console: "console" };

/** `inputs` are the scripts' source files, those of packages too. */
export async function bundlePages(): Promise<{ files: Map<string, string>; inputs: string[] }> {
  const files = new Map<string, string>();
  const inputs: string[] = [];
  for (const [name, folder] of Object.entries(FOLDERS)) {
    const source = (file: string): string => join(import.meta.dirname, folder, file);
    const { output } = await build({
      input: source("main.ts"),
      write: false,
      output: { codeSplitting: false, minify: true },
    });
    files.set(`${name}.js`, output[0].code);
    files.set(`${name}.html`, readFileSync(source("index.html"), "utf8"));
    files.set(`${name}.css`, readFileSync(source("style.css"), "utf8"));
    inputs.push(...output[0].moduleIds);
  }
  return { files, inputs };
}

let bundled: ReturnType<typeof bundlePages> | undefined;

/** Bundled on first use. */
export const pagesFromSource: PageFiles = async (name) => (await (bundled ??= bundlePages())).files.get(name) ?? "";
