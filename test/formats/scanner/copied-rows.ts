// Rows copied as bytes, against the same lines put together from the plain reader's cells.
import { deepStrictEqual } from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { indexPicks } from "../../../lib/formats/row-copy/picks.ts";
import { tasksByRow, tasksInOrder } from "../../../lib/formats/row-copy/tasks.ts";
import { copyRows } from "../../../lib/formats/row-copy/copy.ts";

export function compareCopiedRows(source, rows, { below }, { tempPath, tick }, helpers = 0) {
  const oneOf = (...choices) => choices[below(choices.length)];
  const delimiter = oneOf(",", ",", ";", "\t");
  const areWhole = below(2) === 0;
  const cells = () => {
    if (areWhole) return { kind: "cells", first: 0, last: rows[0].length - 1 };
    const first = below(2) * below(rows[0].length);
    return { kind: "cells", first, last: first + below(rows[0].length - first) };
  };
  const others = [{ kind: "text" }, { kind: "literal", text: "é\n" }];
  const parts = [cells(), ...Array.from({ length: below(4) }, () => oneOf(cells(), ...others))];
  const isUnordered = below(3) === 0;
  const drawn = Array.from({ length: 1 + below(2 * rows.length) }, () => ({
    row: below(rows.length),
    texts: parts.filter(({ kind }) => kind === "text").map(() => oneOf("", "12", "a,\n1,é", "x".repeat(below(300)))),
  }));
  const picks = isUnordered ? [...new Map(drawn.map((pick) => [pick.row, pick])).values()] : drawn;
  // As a join gives them, picks may be out of order only among their neighbours.
  const nearness = oneOf(1, 1, 8, Infinity);
  picks.sort((a, b) => Math.floor(a.row / nearness) - Math.floor(b.row / nearness));
  const path = tempPath();
  const written = ({ row, texts }) => `${[row, ...texts.flatMap((text) => [Buffer.byteLength(text), text])]}\n`;
  writeFileSync(path, picks.map(written).join(""));
  if (isUnordered) picks.sort((a, b) => a.row - b.row);

  const quoted = (cell) =>
    /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const textOf = (part, { row, texts }) => {
    if (part.kind === "cells")
      return rows[row]
        .slice(part.first, part.last + 1)
        .map(quoted)
        .join(delimiter);
    return part.text ?? texts.shift();
  };
  const expected = picks.map((pick) => parts.map((part) => textOf(part, pick)).join("")).join("");

  const target = tempPath();
  writeFileSync(target, "head");
  const indexed = indexPicks(path, picks.length, source, tick, oneOf(8, 200, 1 << 17));
  const room = { bytes: oneOf(300, 3000, 1e6) + (expected.length >> 4), threads: 1 + helpers };
  const tasks = isUnordered
    ? (tasksByRow(indexed, source, room) ?? tasksByRow(indexed, source, { ...room, bytes: 1e9 }))
    : tasksInOrder(indexed, source, room);
  // Rows may be much longer than is usual in their file.
  const squeezed = below(3) === 0 ? tasks.map((task) => ({ ...task, linesBytes: 1 + (task.linesBytes >> 3) })) : tasks;
  const end = copyRows(
    { source, picksPath: path, line: { parts, delimiter }, path: target },
    squeezed,
    room.threads,
    tick,
  );
  deepStrictEqual([readFileSync(target, "utf8"), end], [`head${expected}`, 4 + Buffer.byteLength(expected)]);
}
