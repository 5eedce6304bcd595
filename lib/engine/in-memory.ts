// A run from values in memory to values in memory.
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { readLines, writeText } from "../formats/files/line-file.ts";
import type { InputFile } from "../formats/source.ts";
import { SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { parseJson } from "../values/json-parse.ts";
import { toJson } from "../values/json-write.ts";
import { fromPlain } from "../values/plain.ts";

/** Items, a file's content (`name` hints at its format), or a file on disk. */
export type Input =
  Iterable<unknown> | { readonly content: string | Uint8Array; readonly name?: string } | { readonly path: string };

/** Work in a new temporary folder, and remove it afterwards. */
export async function inTempFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "sluice-"));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

let files = 0;

/** The input as a file, written into `folder` if it is not one yet. */
export async function fileOf(input: Input, folder: string): Promise<InputFile> {
  if (typeof input !== "object" || input === null || input instanceof Uint8Array) {
    throw new TypeError("the input must be a list of items, { content } or { path }");
  }
  const path = join(folder, `given-${files++}`);
  if (Symbol.iterator in input) {
    writeText(path, (writer) => {
      let before = "[";
      for (const item of input) {
        writer.write(before + toJson(fromPlain(item)));
        before = ",";
      }
      writer.write(before === "[" ? "[]" : "]");
    });
    return { path, name: "items.json" };
  }
  if ("content" in input) {
    await writeFile(path, input.content);
    return { path, name: input.name ?? "input" };
  }
  if (!existsSync(input.path)) throw new SluiceError("missing-file", `there is no file ${JSON.stringify(input.path)}`);
  return { path: input.path, name: basename(input.path) };
}

/** One input, or several that are read as one collection. */
export type Inputs = Input | { readonly files: readonly Input[] };

export async function filesOf(inputs: Inputs, folder: string): Promise<InputFile[]> {
  const isSeveral = typeof inputs === "object" && inputs !== null && "files" in inputs;
  return Promise.all((isSeveral ? inputs.files : [inputs]).map((input) => fileOf(input, folder)));
}

/** The items of an NDJSON file that a run wrote. */
export function readItems(path: string | undefined): Item[] {
  return path === undefined ? [] : Array.from(readLines(path), (line) => parseJson(line));
}
