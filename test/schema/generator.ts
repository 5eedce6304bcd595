// Small messy tables whose true values are known, and those tables as files of each format. Nothing here uses Sluice.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as XLSX from "@e965/xlsx";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";

export function randomFrom(seed) {
  const generator = mersenne(seed);
  const int = (min, max) => uniformInt(generator, min, max);
  return { int, pick: (choices) => choices[int(0, choices.length - 1)], percent: (share) => int(1, 100) <= share };
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const MARKERS = ["", "N/A", "n/a", "NULL", "-"];
const UNITS = ["#", "#", "#", "#", "$#", "£#", "# €", "EUR #", "#%"];
const DATE_FORMATS = [
  ...["%d/%m/%Y", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y", "%d.%m.%Y", "%d.%m.%Y", "%m.%d.%Y"],
  ...["%Y-%m-%d", "%Y-%m-%d", "%Y/%m/%d", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y"],
  ...["%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%y"],
];

const twoDigits = (number) => String(number).padStart(2, "0");
export const hasDollarOrPound = ({ unit }) => /[$£]/.test(unit);
export const hasDayMonthOrder = ({ dateFormat }) => /^%[dm].%[dm]/.test(dateFormat);

/** The digits before and after the decimal mark, for each kind of number. */
const DIGITS = {
  small: ({ int }) => [int(1, 999), ""],
  // These two are ambiguous: 1.234 and 1,234 can each be either.
  threeDecimals: ({ int }) => [int(1, 999), String(int(1, 999)).padStart(3, "0")],
  thousands: ({ int }) => [int(1000, 999_999), ""],
  // These prove the mark. The first has too many digits for an outline number, a day or a time.
  proof: ({ int, pick }) => [pick([int(100, 999), int(1000, 9_999_999)]), twoDigits(int(1, 99))],
  oneDecimal: ({ int }) => [int(0, 99), String(int(1, 9))],
};

function numberCell(random, kind, { decimal, thousands, unit }) {
  const [whole, fraction] = DIGITS[kind](random);
  const sign = random.percent(15) ? "-" : "";
  // Digits parted by spaces, with no fraction, may be a phone number.
  const separator = thousands === " " && !fraction ? "" : thousands;
  const digits = String(whole).replace(/\B(?=(\d{3})+$)/g, separator) + (fraction && decimal + fraction);
  const written = unit === "EUR #" ? `EUR ${sign}${digits}` : sign + unit.replace("#", digits);
  const value = Number(`${sign}${whole}.${fraction || 0}e${unit === "#%" ? -2 : 0}`);
  return { text: written, value, isAmbiguous: /^\d{1,3}[.,]\d{3}$/.test(digits) };
}

function dateCell({ int }, [firstDay, lastDay], { dateFormat, hasLeadingZeros }) {
  const [year, month, day] = [int(1990, 2035), int(1, 12), int(firstDay, lastDay)];
  const padded = hasLeadingZeros ? twoDigits : String;
  const name = MONTHS[month - 1];
  const parts = { Y: year, y: twoDigits(year % 100), m: padded(month), d: padded(day), B: name, b: name.slice(0, 3) };
  const text = dateFormat.replace(/%(.)/g, (_, letter) => parts[letter]);
  return { text, value: `${year}-${twoDigits(month)}-${twoDigits(day)}` };
}

function styleFrom({ pick, percent }) {
  const decimal = pick([".", ","]);
  const dateFormat = pick(DATE_FORMATS);
  const style = {
    decimal,
    thousands: pick(decimal === "." ? [",", ",", ",", "", "'"] : [".", ".", ".", "", " "]),
    unit: pick(UNITS),
    dateFormat,
    hasLeadingZeros: dateFormat.startsWith("%Y") || percent(70),
    /** Where the cell is that proves the decimal mark, and the one that proves the order of day and month. */
    decimalProof: pick(["kept row", "kept row", "kept row", "filtered row", "filtered row", "other column", "none"]),
    orderProof: pick(["kept row", "kept row", "kept row", "filtered row", "filtered row", "none"]),
    hasMarkers: percent(25),
    hasPadding: percent(20),
    hasTbd: percent(25),
  };
  // Another column says nothing against the convention that the comma of $1,234 parts thousands.
  if (hasDollarOrPound(style) && decimal === "," && style.decimalProof === "other column") style.decimalProof = "none";
  return style;
}

/**
 * A table is `{ style, rows }`. A row has `id`, `keep` (the job filters out "no"), `amount`, `day` and `fee`, which the
 * job does not use. A cell of `amount` or `day` is `{ text, value }`: as it is written, and what it truly means.
 */
export function tableFrom(random) {
  const { int, pick, percent } = random;
  const style = styleFrom(random);
  const provesDecimal = (place) => style.decimalProof === place;
  const provesOrder = (place) => style.orderProof === place;
  const unproving = percent(75) ? ["threeDecimals", "thousands", "small"] : ["small"];
  const kinds = provesDecimal("kept row") ? [...unproving, "proof", "oneDecimal"] : unproving;
  const row = (keep, kind, days) => ({
    keep,
    amount: numberCell(random, kind, style),
    day: dateCell(random, days, style),
    fee: numberCell(random, provesDecimal("other column") ? "proof" : "small", { ...style, unit: "#" }).text,
  });
  const provingRow = (keep, place) =>
    row(keep, provesDecimal(place) ? "proof" : pick(unproving), provesOrder(place) ? [13, 28] : [1, 12]);

  const rows = Array.from({ length: int(4, 7) }, () => row("yes", pick(kinds), [1, provesOrder("kept row") ? 28 : 12]));
  if (style.hasMarkers) for (const field of ["amount", "day"]) pick(rows)[field] = { text: pick(MARKERS), value: null };
  rows.splice(int(0, rows.length), 0, provingRow("yes", "kept row"));
  rows.splice(int(0, rows.length), 0, provingRow("no", "filtered row"));
  if (style.hasTbd) pick(rows).fee = "tbd";
  if (style.hasPadding)
    for (const cell of rows.flatMap(({ amount, day }) => [amount, day]))
      if (cell.value !== null && percent(40)) cell.text = pick([` ${cell.text}`, `${cell.text} `, `  ${cell.text}  `]);
  return { style, rows: rows.map((each, index) => ({ id: `r${index + 1}`, ...each })) };
}

/** Adds a row that the job filters out. Its cells are copies of another row's, or are bad, so it proves nothing new. */
export function withFilteredRow({ int, pick }, table) {
  const bad = (...texts) => ({ text: pick(texts), value: null });
  const [amount, day] = [bad("tbd", "see note", "12x"), bad("tbd", "soon", "99/99/9999")];
  const cells = pick([{}, { fee: "tbd" }, { amount }, { day }, { amount, day, fee: "tbd" }]);
  const row = { ...pick(table.rows), ...cells, id: "added", keep: "no" };
  return { ...table, rows: table.rows.toSpliced(int(0, table.rows.length), 0, row) };
}

export function withUnusedColumn({ pick }, table) {
  const cells = pick([
    ["red", "green", "late, again", "on hold"],
    ["A-1001", "B-17", "C-2.5"],
    ["007", "10010131", "20260131", "00501"],
    ["tbd", "?", "1.2.3", "12x", "--", "99/99/9999"],
  ]);
  return { ...table, rows: table.rows.map((row) => ({ ...row, note: pick(cells) })) };
}

const delimited = (delimiter) => (records) =>
  [Object.keys(records[0]), ...records.map(Object.values)]
    .map((cells) => `${cells.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter)}\n`)
    .join("");

const eachField = (record, write) => Object.entries(record).map(write).join("");

function xml(records) {
  const rows = records.map((record) => eachField(record, ([name, cell]) => `<${name}>${cell}</${name}>`));
  return `<rows>\n${rows.map((row) => `  <row>${row}</row>\n`).join("")}</rows>\n`;
}

const kv = (records) => records.map((record) => eachField(record, ([name, cell]) => `${name}: ${cell}\n`)).join("\n");
const ndjson = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

function xlsx(records) {
  const workbook = XLSX.utils.book_new(XLSX.utils.json_to_sheet(records), "Sheet1");
  return XLSX.write(workbook, { type: "buffer", bookType: "xlsx" });
}

let duckdb;

async function parquet(records) {
  duckdb ??= DuckDBInstance.create(":memory:", { threads: "1" }).then((instance) => instance.connect());
  const literal = (cell) => (typeof cell === "string" ? `'${cell.replaceAll("'", "''")}'` : `${cell}::double`);
  const values = records.map((record) => `(${Object.values(record).map(literal)})`);
  const names = Object.keys(records[0]).map((name) => `"${name}"`);
  const folder = mkdtempSync(join(tmpdir(), "sluice-schema-"));
  try {
    await (await duckdb).run(`copy (from (values ${values}) t(${names})) to '${join(folder, "in.parquet")}'`);
    return readFileSync(join(folder, "in.parquet"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `isTyped`: the format tells numbers from text. `hasRanges`: a large file of it is cut into byte ranges. */
export const FORMATS = {
  "comma CSV": { name: "in.csv", write: delimited(","), hasRanges: true },
  "semicolon CSV": { name: "in.csv", write: delimited(";"), hasRanges: true },
  TSV: { name: "in.tsv", write: delimited("\t"), hasRanges: true },
  JSON: { name: "in.json", write: (records) => JSON.stringify(records), isTyped: true },
  NDJSON: { name: "in.ndjson", write: ndjson, isTyped: true, hasRanges: true },
  xlsx: { name: "in.xlsx", write: xlsx, isTyped: true },
  Parquet: { name: "in.parquet", write: parquet, isTyped: true },
  XML: { name: "in.xml", write: xml },
  kv: { name: "in.txt", write: kv, input: { format: "kv" } },
};

/** `shown` is the file for a person to read. With `storesNumbers`, amounts are the format's own numbers and not text. */
export async function fileOf(table, format, storesNumbers) {
  const records = table.rows.map((row) => ({
    ...row,
    amount: storesNumbers ? row.amount.value : row.amount.text,
    day: row.day.text,
  }));
  const content = await FORMATS[format].write(records);
  return { name: FORMATS[format].name, content, shown: typeof content === "string" ? content : ndjson(records) };
}
