// Rows copied as bytes, against the same lines put together from the plain reader's cells.
import { deepStrictEqual } from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { weave } from "../../../lib/formats/columns/weave.ts";

export async function compareWoven(source, rows, { below }, { tempPath, tick }) {
  const oneOf = (...choices) => choices[below(choices.length)];
  const delimiter = oneOf(",", ",", ";", "\t");
  const cells = () => {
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
  if (!isUnordered && below(2)) picks.sort((a, b) => a.row - b.row);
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
  const file = await open(target, "w");
  const windowBytes = oneOf(300, 3000, 1e6) + (expected.length >> 4);
  const weaving = { source, picks: { path, count: picks.length, isUnordered }, parts, delimiter, windowBytes, tick };
  await weave(weaving, file, 0).finally(() => file.close());
  deepStrictEqual(readFileSync(target, "utf8"), expected);
}
