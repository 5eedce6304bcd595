// `sluice test`: run each folder's recipe on its input, and compare the result with the expected file.
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { filesIn } from "../../lib/engine/read/neighbours.ts";
import type { RunRequest } from "../../lib/engine/request.ts";
import { runRecipe } from "../../lib/engine/run.ts";
import { readLines, writeText } from "../../lib/formats/files/line-file.ts";
import { outputFormatOfName, extensionOf, type Written } from "../../lib/formats/media.ts";
import { listNames, SluiceError } from "../../lib/values/errors.ts";
import type { Reject } from "../../lib/values/report.ts";
import { removeOnExit } from "../../lib/watch/janitor.ts";
import { EXIT } from "../exit.ts";
import { collectionsBeside } from "../files.ts";
import { loadRecipe } from "../recipe-source.ts";
import { printable } from "../text-table.ts";
import { findCases, isExpected, REJECTS_FILE, SPLIT_FOLDER, type TestCase } from "./cases.ts";
import { type Compared, differences } from "./differences.ts";

interface TestFlags {
  readonly update?: boolean;
  readonly config?: string;
}

interface Verdict {
  readonly word: "ok" | "FAILED" | "updated";
  readonly details: readonly string[];
}

function requestFor({ folder, inputs, expected: [expected], previous }: TestCase, scratch: string): RunRequest {
  const fileOf = (name: string): { path: string; name: string } => ({ path: resolve(folder, name), name });
  const to = expected === undefined ? undefined : outputFormatOfName(expected);
  if (expected !== undefined && to === undefined)
    throw new SluiceError("bad-test", `the extension of ${expected} names no format that can be written`);
  const beside = collectionsBeside(folder, scratch);
  return {
    folder: scratch,
    input: inputs.length > 0 ? inputs.map(fileOf) : undefined,
    to,
    splitInto: expected === undefined ? "files-or-sheets" : "file",
    fetchCollection: beside.fetchCollection,
    listCollections: async (inner) => (await beside.listCollections(inner)).filter((name) => !isExpected(name)),
    fetchPrevious: async () => (previous === undefined ? undefined : fileOf(previous)),
  };
}

/** For each expected file, by its name in the case's folder, the result's file; undefined where it has none. */
function pairsOf({ folder, expected }: TestCase, result: Written): Map<string, string | undefined> {
  if (result.files === undefined) return new Map([[expected[0] ?? `expected.${extensionOf(result)}`, result.path]]);
  const names = new Set([...result.files, ...filesIn(join(folder, SPLIT_FOLDER))]);
  const pathOf = (name: string): string | undefined =>
    result.files?.includes(name) ? join(result.path, name) : undefined;
  return new Map(Array.from(names, (name) => [join(SPLIT_FOLDER, name), pathOf(name)]));
}

function listRejects(rejectsPath: string | undefined, path: string): string {
  writeText(path, (writer) => {
    for (const json of rejectsPath === undefined ? [] : readLines(rejectsPath)) {
      const { source, line, position, reason } = JSON.parse(json) as Reject;
      const row = line === undefined ? `item ${position}` : `line ${line}`;
      writer.write(`${printable(`${row}${source ? ` of ${source}` : ""}: ${reason}`)}\n`);
    }
  });
  return path;
}

const AS_LINES: Compared = { format: "lines", gzip: false, header: false };

function update(expected: string, got: string | undefined): void {
  if (got === undefined) return rmSync(expected);
  mkdirSync(dirname(expected), { recursive: true });
  copyFileSync(got, expected);
}

async function runCase(test: TestCase, flags: TestFlags, scratch: string): Promise<Verdict> {
  if (test.expected.length > 1) throw new SluiceError("bad-test", `keep only one of ${listNames(test.expected)}`);
  const recipe = await loadRecipe(join(test.folder, test.recipe), { config: flags.config });
  const { report, result, rejectsPath } = await runRecipe(recipe, requestFor(test, scratch));
  if (result === undefined) return { word: "FAILED", details: [report.error?.message ?? "the run failed"] };
  const compared = { ...result, header: recipe.output.header ?? true };
  const details: string[] = [];
  const pairs = pairsOf(test, result);
  const holdsRejects = existsSync(join(test.folder, REJECTS_FILE)) || (flags.update && rejectsPath !== undefined);
  if (holdsRejects) pairs.set(REJECTS_FILE, listRejects(rejectsPath, join(scratch, REJECTS_FILE)));
  for (const [name, got] of pairs) {
    const expected = join(test.folder, name);
    let found = ["it is not there; --update writes it"];
    if (got === undefined) found = ["the run wrote no such file"];
    else if (existsSync(expected))
      found = await differences(expected, got, name === REJECTS_FILE ? AS_LINES : compared, scratch);
    if (found.length > 0 && flags.update) update(expected, got);
    if (found.length > 0) details.push(...(flags.update ? [name] : found.map((line) => `${name}: ${line}`)));
  }
  const word = details.length === 0 ? "ok" : flags.update ? "updated" : "FAILED";
  const { rejected } = report.rows;
  return { word, details: rejected > 0 ? [...details, `${rejected} set aside`] : details };
}

export async function testCommand(folders: readonly string[], flags: TestFlags): Promise<void> {
  const counts = { ok: 0, FAILED: 0, updated: 0 };
  for (const test of findCases(folders.length > 0 ? folders : ["."])) {
    const { word, details } = await inTempFolder((scratch) => {
      removeOnExit(scratch);
      return runCase(test, flags, scratch);
    }).catch((error: unknown): Verdict => {
      if (!(error instanceof SluiceError)) throw error;
      return { word: "FAILED", details: error.message.split("\n") };
    });
    counts[word]++;
    console.log([`${word} ${test.folder}`, ...details.map((line) => `  ${line}`)].map(printable).join("\n"));
  }
  console.log(`${counts.ok} passed, ${counts.FAILED} failed${flags.update ? `, ${counts.updated} updated` : ""}`);
  process.exitCode = counts.FAILED > 0 ? EXIT.failed : EXIT.ok;
}
