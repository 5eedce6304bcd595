// A collection run in parts with no bucket and no state machine, and the same collection run whole.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { outcomeOf } from "../../lib/engine/partitions/result.ts";
import { storeFiles } from "../../lib/engine/partitions/stored.ts";
import { finishRanges, nextRangeState, planRanges, workOnRange } from "../../lib/engine/ranges/state.ts";
import { resultTask } from "../../lib/engine/ranges/task.ts";
import { runRecipe } from "../../lib/engine/run.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { SluiceError } from "../../lib/values/errors.ts";
import { failedReport } from "../../lib/values/report.ts";
import { MARK } from "../../lib/values/wire.ts";

export const stored = (value) => JSON.parse(JSON.stringify(value));
export const pieceOf = (path) => ({ key: path, bytes: statSync(path).size });

let duck;

/** A part's pooled rows, as a process with another mark on its wire JSON would have written them. */
async function fromAnotherProcess(path) {
  duck ??= DuckDBInstance.create(":memory:", { threads: "1" });
  const connection = await (await duck).connect();
  const columns = (await connection.runAndReadAll(`describe from '${path}'`)).getRows();
  const remark = (text) => `replace(${text}, '${MARK}', '\uFDD0other:')`;
  const remarked = columns.map(([name, type]) => {
    if (type === "VARCHAR[]") return `list_transform(${name}, lambda x: ${remark("x")}) as ${name}`;
    return type === "VARCHAR" ? `${remark(name)} as ${name}` : name;
  });
  await connection.run(`copy (select ${remarked} from '${path}') to '${path}.other' (format parquet)`);
  connection.closeSync();
  return `${path}.other`;
}

export const fetch = (pieces) =>
  Promise.all(pieces.map(({ key }) => (key.endsWith(".parquet") ? fromAnotherProcess(key) : key)));

export function seen({ report, result, rejectsPath, rejectsTable, correctionPath, runs }) {
  const sliced = ({ text, key, from, to }) => (key ? readFileSync(key).subarray(from, to) : Buffer.from(text));
  const bytes = result && (result.slices ? Buffer.concat(result.slices.map(sliced)) : readFileSync(result.path));
  const rejects = rejectsPath && readFileSync(rejectsPath, "utf8");
  // A stage of a batch leaves only the rows to mend, among which each part repeats the line of their columns.
  const mendFile = rejectsTable?.path ?? correctionPath;
  const toMend = mendFile && readFileSync(mendFile, "utf8").replace(/^\{"columns".*\n/gm, "");
  return { report, result: bytes?.toString("latin1"), rejects, toMend, runs };
}

/** `files` are the inputs, by name. */
export async function inFolder({ recipe, steps, files, data = {} }, run) {
  const folder = mkdtempSync(join(tmpdir(), "sluice-ranges-"));
  for (const [file, text] of Object.entries({ ...data, ...files })) writeFileSync(join(folder, file), text);
  const setting = { folder, fetchCollection: async (file) => join(folder, file) };
  const inputs = Object.keys(files).map((name) => ({ path: join(folder, name), name }));
  try {
    return seen(await run(parseRecipe(Buffer.from(JSON.stringify(recipe)), { steps }), setting, inputs));
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    return { report: failedReport(error) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const withFile = ({ name = "in.csv", content, ...given }) => ({ ...given, files: { [name]: content } });

export const runWhole = (given) =>
  inFolder(withFile(given), (recipe, setting, [input]) => runRecipe(recipe, { ...setting, input }));

/** Gives the last state, each part's last note, and how many times a part was run. */
export async function throughPasses(first, work, next) {
  let state = stored(first);
  let runs = 0;
  const parts = [];
  while (state.due.length > 0) {
    for (const index of state.due) {
      const { note, files } = await work(state, index);
      parts[index] = stored({ ...note, ...(await storeFiles(files, pieceOf)) });
      runs++;
    }
    state = stored(await next(state, parts));
  }
  return { state, parts, runs };
}

export async function taskInRanges(task, setting, { path, name }, partBytes) {
  const content = readFileSync(path);
  const append = async (target, from, to) => appendFileSync(target, content.subarray(from, to));
  const job = { task, setting, file: { name, bytes: content.length, append } };
  const planned = await planRanges(job, partBytes);
  if (planned.report.error) return { finished: { report: planned.report }, parts: [], runs: 0 };
  const { state, parts, runs } = await throughPasses(
    planned.state,
    (...turn) => workOnRange(job, ...turn),
    (...pass) => nextRangeState(job, ...pass),
  );
  return { finished: await finishRanges(job, state, parts, fetch), parts, runs };
}

export function runInRanges(given, partBytes) {
  return inFolder(withFile(given), async (recipe, setting, [input]) => {
    const { finished, parts, runs } = await taskInRanges(resultTask(recipe), setting, input, partBytes);
    return { ...outcomeOf(finished, parts), runs };
  });
}

/** What must be the same however a collection is run. */
export function essenceOf({ report, result, rejects, toMend }) {
  if (report.error) return { error: report.error.code };
  const { status, rows, input } = report;
  const warnings = report.warnings.map(({ code, message }) => `${code}: ${message}`).sort();
  return { status, rows, input: stored(input ?? null), warnings, result, rejects, toMend };
}

/** A run's files on the local stack. */
export async function storedIn(local, folder) {
  const report = await local.json(`${folder}report.json`);
  const name = report.outputs.find((each) => each.name.startsWith("result"))?.name;
  const result = name && (await local.bucket.read(folder + name)).content.toString("latin1");
  const rejects = await local.text(`${folder}rejects.ndjson`);
  return { report, result, rejects, toMend: await local.text(`${folder}rejects.csv`) };
}

export const isPartNote = ({ caller, key }, { method }) =>
  caller === "batch" && method === "PUT" && /rounds\/\w+\/\d+\/\d+\/\d+\.json$/.test(key);
