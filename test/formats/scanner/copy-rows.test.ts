// How the copying of rows fails. copied-rows.ts checks what it writes.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { startHelpers } from "../../../lib/formats/threads/pool.ts";
import { indexPicks } from "../../../lib/formats/row-copy/picks.ts";
import { tasksInOrder } from "../../../lib/formats/row-copy/tasks.ts";
import { copyRows } from "../../../lib/formats/row-copy/copy.ts";

const BLOCKS = 40;
const ROWS_A_BLOCK = 2000;
const LINES = Array.from({ length: BLOCKS * ROWS_A_BLOCK }, (_, row) => `${1e6 + row}\n`);
const BLOCK_BYTES = ROWS_A_BLOCK * LINES[0].length;

function copy({ rows = [...LINES.keys()], input = LINES.join(""), tick = () => {} }) {
  return inTempFolder(async (folder) => {
    const blocks = Array.from({ length: BLOCKS }, (_, index) => ({
      from: index * BLOCK_BYTES,
      to: (index + 1) * BLOCK_BYTES,
      rows: ROWS_A_BLOCK,
    }));
    const source = { kind: "lines", path: `${folder}/input`, blocks };
    const parts = [
      { kind: "cells", first: 0, last: 0 },
      { kind: "literal", text: "\n" },
    ];
    const plan = { source, picksPath: `${folder}/picks`, line: { parts, delimiter: "," }, path: `${folder}/result` };
    writeFileSync(source.path, input);
    writeFileSync(plan.picksPath, rows.map((row) => `${row}\n`).join(""));
    writeFileSync(plan.path, "");
    await startHelpers(2);
    const picks = indexPicks(plan.picksPath, rows.length, source, () => {});
    copyRows(plan, tasksInOrder(picks, source, { bytes: 1e7, threads: 3 }), 3, tick);
    return readFileSync(plan.path, "utf8");
  });
}

test("a task that fails once is done again, with those that waited for it", async () => {
  let ticks = 0;
  const tick = () => {
    if (++ticks === 1) throw new Error("once");
  };
  expect(await copy({ tick })).toBe(LINES.join(""));
  expect(ticks).toBeGreaterThan(1);
});

test("an input that has changed is an error, and no thread is left waiting", async () => {
  const input = LINES.with(9000, "100\n100\n").join("");
  await expect(copy({ input })).rejects.toThrow("the input changed while it was being read");
});

test("a pick past the input's end is an error", async () => {
  await expect(copy({ rows: [0, LINES.length] })).rejects.toThrow(/has 1 picks, where 2 were written/);
});
