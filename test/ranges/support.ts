// A file run in ranges with no bucket and no state machine, and the same file run whole.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { finishRanges } from "../../lib/engine/ranges/finish.ts";
import { nextCourse, planRanges, workOnRange } from "../../lib/engine/ranges/stages.ts";
import { runRecipe } from "../../lib/engine/run.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { MARK } from "../../lib/values/wire.ts";

const stored = (value) => JSON.parse(JSON.stringify(value));
const pieceOf = (path) => path && { key: path, bytes: statSync(path).size };

/** A range's reduced rows, as a process with another mark on its wire JSON would have written them. */
async function fromAnotherProcess(path) {
  const instance = await DuckDBInstance.create(":memory:", { threads: "1" });
  const duck = await instance.connect();
  const columns = (await duck.runAndReadAll(`describe from '${path}'`)).getRows();
  const remarked = columns.map(([name, type]) =>
    type === "VARCHAR" ? `replace(${name}, '${MARK}', '\uFDD0other:') as ${name}` : name,
  );
  await duck.run(`copy (select ${remarked} from '${path}') to '${path}.other' (format parquet)`);
  duck.closeSync();
  instance.closeSync();
  return `${path}.other`;
}

function seen({ report, result, rejectsPath }) {
  const sliced = ({ text, key, from, to }) => (key ? readFileSync(key).subarray(from, to) : Buffer.from(text));
  const bytes = result && (result.slices ? Buffer.concat(result.slices.map(sliced)) : readFileSync(result.path));
  const rejects = rejectsPath && readFileSync(rejectsPath, "utf8");
  return { report, result: bytes?.toString("latin1"), rejects };
}

async function inFolder({ recipe, name = "in.csv", content, data = {} }, run) {
  const folder = mkdtempSync(join(tmpdir(), "sluice-ranges-"));
  for (const [file, text] of Object.entries({ ...data, [name]: content })) writeFileSync(join(folder, file), text);
  const setting = { folder, fetchCollection: async (file) => join(folder, file) };
  try {
    return seen(
      await run(parseRecipe(Buffer.from(JSON.stringify(recipe))), setting, { path: join(folder, name), name }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const runWhole = (given) =>
  inFolder(given, (recipe, setting, input) => runRecipe(recipe, { ...setting, input }));

export function runInRanges(given, partBytes) {
  return inFolder(given, async (recipe, setting, { path, name }) => {
    const content = readFileSync(path);
    const append = async (target, from, to) => appendFileSync(target, content.subarray(from, to));
    const file = { name, bytes: content.length, append };
    const planned = stored(await planRanges(recipe, setting, file, partBytes));
    let { course } = planned;
    if (course === undefined) return { report: planned.report };
    const ranges = [];
    while (course.due.length > 0) {
      for (const index of course.due) {
        const { note, piecePath, rejectsPath } = await workOnRange(recipe, setting, file, course, index);
        ranges[index] = stored({ ...note, piece: pieceOf(piecePath), rejects: pieceOf(rejectsPath) });
        if (note.report.error) return { report: note.report };
      }
      course = stored(nextCourse(course, ranges));
    }
    return finishRanges(recipe, setting, file, course, ranges, (pieces) =>
      Promise.all(pieces.map(({ key }) => (key.endsWith(".parquet") ? fromAnotherProcess(key) : key))),
    );
  });
}

/** What must be the same however a file is run. */
export function essenceOf({ report, result, rejects }) {
  if (report.error) return { error: report.error.code };
  return { status: report.status, rows: report.rows, input: stored(report.input), result, rejects };
}
