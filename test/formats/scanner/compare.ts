// Scans a file and holds all that comes of it against the plain reader.
import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { newColumnFile } from "../../../lib/formats/columns/column-file.ts";
import { MOST_OUTLINES } from "../../../lib/formats/delimited/profile.ts";
import { scanRecords } from "../../../lib/formats/delimited/scan/scan.ts";
import { ScannedRows } from "../../../lib/formats/delimited/scan/scanned-rows.ts";
import { overridesOf } from "../../../lib/schema/declare.ts";
import { inferSchema } from "../../../lib/schema/infer.ts";
import { mergeStats } from "../../../lib/schema/stats.ts";
import { readPlainly } from "./plain-reader.ts";
import { compareCopiedRows } from "./copied-rows.ts";

const duckOptions = { threads: "1", enable_external_file_cache: "false" };
export const duck = await (await DuckDBInstance.create(":memory:", duckOptions)).connect();

export function recording(folder) {
  const said = { warnings: [], rejects: [] };
  let files = 0;
  const context = {
    tempPath: () => `${folder}/${files++}`,
    warn: (code, message) => said.warnings.push(`${code}: ${message}`),
    reject: (reject) => said.rejects.push(reject),
    tick() {},
  };
  return { said, context };
}

/** Less what may differ: the order, the examples and what a text resembles. Once cells are skipped, only the type counts. */
function essence({ stats, outlines }, hasSkipped, { options }) {
  const groups = mergeStats(stats.map((group) => ({ ...group, resembles: undefined })));
  const exact = groups.map((group) => JSON.stringify({ ...group, first: undefined })).sort();
  const [{ cells }] = inferSchema({ format: "csv", columns: [["", stats]] }, [overridesOf(options)]);
  return {
    groups: hasSkipped ? { ...cells, dates: undefined } : exact,
    outlines: outlines.length > MOST_OUTLINES ? "many" : outlines.toSorted(),
  };
}

/** The judge is shown as few rows as it ever is. */
const UNWATCHED = { all: 0, head: 0, tail: 0 };

/** Put a file on disk, and give `use` its scan settings, a context, and what has been said to that. */
export function withSettings({ bytes, settings: given }, use) {
  return inTempFolder(async (folder) => {
    const settings = { ...given, text: { ...given.text, path: `${folder}/input` } };
    writeFileSync(settings.text.path, bytes);
    const { said, context } = recording(folder);
    return use(settings, context, said);
  });
}

export function compare(file, plan, random) {
  return withSettings(file, async (settings, context, said) => {
    const plain = recording();
    const expected = readPlainly(file.text, settings, plain.context);
    const all = [...settings.heading.cells.keys()];
    const order = { file: newColumnFile(context.tempPath()), columns: all.filter((column) => column % 2 === 0) };
    const scanned = scanRecords(settings, { watchedBytes: UNWATCHED, order, ...plan }, context);
    const table = new ScannedRows(settings, scanned, { order, helpers: plan.helpers, context });

    deepStrictEqual(said.rejects, plain.said.rejects);
    deepStrictEqual(said.warnings.sort(), plain.said.warnings.sort());
    deepStrictEqual([table.rows, scanned.skipped], [expected.cells.length, expected.skipped]);
    deepStrictEqual(
      Array.from(table.cells(), (cells) => all.map((column) => cells[column] ?? "")),
      expected.cells,
    );
    deepStrictEqual(
      expected.lines.map((_, position) => table.lineOf(position)),
      expected.lines,
    );
    for (const column of all) {
      const hasSkipped = scanned.profiles[column].stats.some(({ kind }) => kind === "skipped");
      const [found, wanted] = [scanned, expected].map(({ profiles }) =>
        essence(profiles[column], hasSkipped, settings),
      );
      deepStrictEqual(found, wanted);
    }
    const hazards = table.freeOf === undefined ? [] : [table.freeOf, '"', "\r", "\n"];
    deepStrictEqual(
      expected.cells.flat().filter((cell) => hazards.some((hazard) => cell.includes(hazard))),
      [],
    );
    if (table.rows > 0) {
      const select = `select ${all.map((column) => `c${column}`)} from read_parquet('${table.fileWith(all)}')`;
      deepStrictEqual((await duck.runAndReadAll(select)).getRows(), expected.cells);
      if (random) compareCopiedRows(table.rowBlocks(), expected.cells, random, context, plan.helpers);
    }
    return { scanned, expected, rejects: said.rejects };
  });
}
