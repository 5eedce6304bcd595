// Scans a file and holds all that comes of it against the plain reader.
import { deepStrictEqual, ok } from "node:assert";
import { writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { newColumnFile } from "../../../lib/formats/columns/column-file.ts";
import { MOST_OUTLINES } from "../../../lib/formats/delimited/fit.ts";
import { scanRecords } from "../../../lib/formats/delimited/scan/scan.ts";
import { ScannedRows } from "../../../lib/formats/delimited/scan/scanned-rows.ts";
import { readPlainly } from "./plain-reader.ts";
import { compareWoven } from "./woven.ts";

const settings = { threads: "1", enable_external_file_cache: "false" };
export const duck = await (await DuckDBInstance.create(":memory:", settings)).connect();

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

/** Less what may differ: which cell is kept as an example, the count of words, and what no longer counts for a text. */
function essence({ evidence, outlines, hasEmpty, numbers: count }) {
  const numbers = ({ misfit, thousands, ...rest }) => ({ ...rest, fits: !misfit, thousands: [...thousands].sort() });
  const isDates = evidence.dates?.length > 0;
  return {
    count,
    point: numbers(evidence["."]),
    comma: numbers(evidence[","]),
    isTwoWay: evidence.twoWay !== null,
    dates: evidence.dates,
    ofDates: isDates && [evidence.time, evidence.zoned, evidence.dates.length > 1 && evidence.twoWayDate !== null],
    flags: [evidence.markers, evidence.padded, evidence.formulas, hasEmpty],
    outlines: outlines.length > MOST_OUTLINES ? "many" : outlines.toSorted(),
  };
}

/** The judge is shown as few rows as it ever is. */
const UNWATCHED = { all: 0, head: 0, tail: 0 };

/** Put a file on disk, and give `use` its reading, a context, and what has been said to that. */
export function withReading({ bytes, reading: given }, use) {
  return inTempFolder(async (folder) => {
    const reading = { ...given, text: { ...given.text, path: `${folder}/input` } };
    writeFileSync(reading.text.path, bytes);
    const { said, context } = recording(folder);
    return use(reading, context, said);
  });
}

export function compare(file, plan, random) {
  return withReading(file, async (reading, context, said) => {
    const plain = recording();
    const expected = readPlainly(file.text, reading, plain.context);
    const all = [...reading.heading.cells.keys()];
    const order = { file: newColumnFile(context.tempPath()), columns: all.filter((column) => column % 2 === 0) };
    const scanned = scanRecords(reading, { watchedBytes: UNWATCHED, order, ...plan }, context);
    const table = new ScannedRows(reading, scanned, { order, helpers: plan.helpers, context });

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
    deepStrictEqual(scanned.findings.map(essence), expected.findings.map(essence));
    for (const column of all) ok(scanned.findings[column].evidence.words <= expected.findings[column].evidence.words);
    const hazards = table.freeOf === undefined ? [] : [table.freeOf, '"', "\r", "\n"];
    deepStrictEqual(
      expected.cells.flat().filter((cell) => hazards.some((hazard) => cell.includes(hazard))),
      [],
    );
    if (table.rows > 0) {
      const select = `select ${all.map((column) => `c${column}`)} from read_parquet('${table.fileWith(all)}')`;
      deepStrictEqual((await duck.runAndReadAll(select)).getRows(), expected.cells);
      if (random) compareWoven(table.rowBlocks(), expected.cells, random, context, plan.helpers);
    }
    return { scanned, expected, rejects: said.rejects };
  });
}
