// Seeded NDJSON with every kind of trouble, and the kernel's reading of it held against the parser's and DuckDB's.
import { deepStrictEqual, ok } from "node:assert";
import { writeFileSync } from "node:fs";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { CleanFile } from "../../../lib/formats/json/clean-file.ts";
import { Collector } from "../../../lib/formats/json/collector.ts";
import { LineCollector } from "../../../lib/formats/json/lines.ts";
import { Parser } from "../../../lib/formats/json/parser.ts";
import { LineFile } from "../../../lib/formats/json/scan/line-file.ts";
import { scanLines } from "../../../lib/formats/json/scan/scan.ts";
import { Window } from "../../../lib/formats/json/window.ts";
import { unspool } from "../../../lib/formats/files/spool.ts";
import { emptyShape, observe } from "../../../lib/schema/shape.ts";
import { fromWire, toWire } from "../../../lib/values/wire.ts";
import { duck, recording } from "./compare.ts";

const SCALARS =
  String.raw`0 -0 7 -12 1.5 1.50 0.0 -0.0 0.000001 0.0000001 100 1e3 1E-7 0.30000000000000004 123456789012345
  1234567890123456 true false null "" "a" ":a" "NA" "N\/A" "#N\/A" "None\n" "North" "City_1" "May_5" "12" "é😀" "\u00e9" "\ud83d\ude00" "a\"b\\" "\n\t"
  "{[,:]}" "a_long_text_that_goes_on_past_two_vectors\\" "\u007f\u001f"`.split(/\s+/);
const ODD = String.raw`01 1. .5 - 1e 9007199254740993 1e400 NaN tru nulll 'a' "\ud800" "\x" "a "\u12g4"`.split(" ");
const KEYS = [
  '"a"',
  '"b"',
  '"\\u0061"',
  '"7"',
  '""',
  '"a long key of many more than sixteen bytes"',
  '"é"',
  '"a\\"/~"',
];

export function troubledLines({ below }) {
  const oneOf = (...choices) => choices[below(choices.length)];
  const oddRate = oneOf(30, 300, 1e9, 1e9);
  const isOdd = () => below(oddRate) === 0;
  const blanks = oneOf([""], [""], ["", " "], ["", " \t "]);
  const spaced = (text) => oneOf(...blanks) + text + oneOf(...blanks);
  const scalars = Array.from({ length: 1 + below(8) }, () => oneOf(...SCALARS).replaceAll("_", " "));
  const record = (depth) => {
    const keys = KEYS.filter((key) => below(2) === 0 && (key !== KEYS[2] || isOdd()));
    return `{${(below(4) ? keys : keys.reverse()).map((key) => `${spaced(key)}:${spaced(value(depth + 1))}`)}}`;
  };
  const list = (depth) => `[${Array.from({ length: below(3) }, () => spaced(value(depth + 1)))}]`;
  const scalar = () => (isOdd() ? oneOf(...ODD) : oneOf(...scalars));
  const value = (depth) => (depth > 2 || below(6) > 0 ? scalar() : oneOf(record, list)(depth));
  const damaged = (line) => {
    const at = below(line.length + 1);
    return (line.slice(0, at) + oneOf(...' \r\n",]}\\\0', "") + line.slice(at + below(2))).toWellFormed();
  };
  const ending = oneOf("\n", "\n", "\r\n");
  const hasBare = below(4) === 0;
  const lines = Array.from({ length: 1 + below(40) }, () => spaced(hasBare ? value(0) : record(0)));
  return lines.map((line) => (isOdd() ? damaged(line) : line)).join(ending) + oneOf(ending, ending, "");
}

function collected(path, context, take) {
  const window = new Window(path);
  const file = new CleanFile(path, context.tempPath());
  try {
    const collector = new Collector(new Parser(window, () => {}), file, false);
    const lines = new LineCollector(collector, context);
    window.seek(0);
    const firstPass = take(lines);
    const clean = file.finish();
    const items = [...unspool(clean)];
    const facts = [items.map(toWire), items.map((_, position) => lines.read.lineOf(position)), lines.read.skipped];
    return { clean, items, firstPass, shape: collector.shape, facts: [...facts, [...collector.oddities.values()]] };
  } finally {
    file.close();
    window.close();
  }
}

function compareShapes(
  { words, element, fields, ...counts },
  { words: most, element: inner, fields: all, ...expected },
) {
  deepStrictEqual([counts, [...fields.keys()], !element], [expected, [...all.keys()], !inner]);
  ok(words <= most);
  if (element) compareShapes(element, inner);
  for (const [name, field] of fields) compareShapes(field, all.get(name));
}

async function compareColumns({ clean, shape, firstPass, items }, context) {
  const file = new LineFile(clean, shape.fields.keys(), context, firstPass);
  const names = [...shape.fields.keys()];
  const path = file.fileWith([file.itemColumn, ...names.map((name) => file.columnOf(name))]);
  const item = `c${file.itemColumn}`;
  const differs = names.map((name) => {
    const column = file.columnOf(name);
    const cell = `nullif(c${column}, '')`;
    const quoted = `'"' || ${cell} || '"'`;
    const json = {
      json: file.isIrregular(column) ? `json_extract(${cell}, '$')::varchar` : cell,
      bare: quoted,
      tagged: `case when starts_with(${cell}, ':') then json_extract(${cell}[2:], '$')::varchar else ${quoted} end`,
    }[file.formOf(column)];
    const pointer = `/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
    const extracted = `case when starts_with(${item}, '{') then json_extract(${item}, '${pointer}')::varchar end`;
    return `(${json}) is distinct from ${extracted}`;
  });
  const rows = (
    await duck.runAndReadAll(`select ${item}, ${["false", ...differs].join(" or ")} from read_parquet('${path}')`)
  ).getRows();
  deepStrictEqual(
    rows.map(([line, isOther]) => [toWire(fromWire(line)), isOther]),
    items.map((each) => [toWire(each), false]),
  );
  for (const [line] of rows) ok(!/\s/.test(line.replace(/"(?:[^"\\]|\\.)*"/gs, "")), line);
}

/** Gives whether the kernel took every line. */
export function compareLines(text, blockBytes) {
  return inTempFolder(async (folder) => {
    const path = `${folder}/input`;
    writeFileSync(path, text);
    const { said, context } = recording(folder);
    const expected = collected(path, context, (lines) => lines.readLines(0, Infinity));
    const rejects = said.rejects.splice(0);
    const expecting = { ...context, expects: (name) => name !== "b" };
    const found = collected(path, context, (lines) => scanLines(path, lines, expecting, blockBytes));
    deepStrictEqual([found.facts, said.rejects], [expected.facts, rejects]);
    const shape = emptyShape();
    for (const item of expected.items) observe(shape, item);
    compareShapes(found.shape, shape);
    if (found.items.length > 0) await compareColumns(found, context);
    return found.firstPass !== undefined;
  });
}
