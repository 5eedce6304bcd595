// Awkward files, and recipes for them, from a seed.
import { seededRandom } from "../../lib/algorithms/random.ts";

export function chooser(seed) {
  const { below } = seededRandom(seed);
  return { below, chance: (share) => below(1000) < 1000 * share, pick: (list) => list[below(list.length)] };
}

const NAMES = ["id", "city", "qty", "price", "day", "note"];
const CITIES = ["Oslo", "Lima", "Köln", "São Paulo", "Kyiv", ""];

/** What a column is like often shows in only one row. */
function rowsOf({ below, chance, pick }, count) {
  const late = pick(["nothing", "nothing", "decimals", "marker", "stray", "day"]);
  const lateRow = pick([count - 3, below(count)]);
  return Array.from({ length: count }, (_, index) => {
    const isLate = index === lateRow;
    const lateQty = { decimals: "2.125", marker: "N/A", stray: "tbd" }[late];
    return {
      id: String(index + 1),
      city: isLate ? "Ulm" : pick(CITIES),
      qty:
        (isLate && lateQty) ||
        (chance(0.05) ? "" : String(below(9)) + (late === "decimals" && chance(0.02) ? ".0" : "")),
      price: `${below(300) - 20}.${below(10)}${below(10)}`,
      day: `${late === "day" && !isLate ? 10 + below(3) : 10 + below(18)}/0${1 + below(9)}/2025`,
      note: pick(["plain", "", "a, b", 'say "hi"', "=1+1", "two\nlines", "007", "x".repeat(below(90))]),
    };
  });
}

function delimited(choose, rows, delimiter) {
  const { below, chance, pick } = choose;
  const newline = pick(["\n", "\n", "\r\n"]);
  const quoted = (cell) => (/["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lineOf = (cells) => cells.map(quoted).join(delimiter);
  const dirt = pick([0, 0.01, 0.04]);
  const lines = rows.flatMap((row, index) => {
    const marked =
      delimiter === ";" ? { ...row, price: row.price.replace(".", ","), qty: row.qty.replace(".", ",") } : row;
    const cells = Object.values(marked);
    const likeRows = () =>
      Array.from({ length: below(120) }, () => [...cells.slice(0, 5), "x"].join(delimiter)).join("\n");
    if (index > 30 && chance(0.01)) return lineOf([...cells.slice(0, 5), `see\n${likeRows()}\nend`]);
    if (index < 30 || !chance(dirt)) return lineOf(cells);
    return pick([
      [""],
      ["", "", lineOf(cells)],
      [lineOf(cells.slice(0, 4))],
      [lineOf(cells.slice(1))],
      [lineOf([...cells, "extra"])],
      [`${cells[0]}${delimiter}"open`],
      [lineOf(NAMES)],
      ["", "Winter", lineOf(cells)],
      ["", "Source: the till"],
      [
        "",
        ["code", "name", "kind", "state", "when"].join(delimiter),
        ...Array(below(100)).fill(lineOf(cells)),
        lineOf(NAMES),
      ],
    ]);
  });
  const above = pick([[], [], ["Sales of 2025", ""]]);
  return pick(["", "", "\uFEFF"]) + [...above, lineOf(NAMES), ...lines].join(newline) + pick([newline, ""]);
}

function ndjson({ chance, pick }, rows) {
  const numberOf = (cell) => (cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  const lines = rows.map((row, index) => {
    if (index > 5 && chance(0.02)) return pick(["", "{broken", "{"]);
    const extra = index === Math.floor(rows.length / 2) ? { tags: ["a", "b"] } : {};
    return JSON.stringify({ ...row, id: index, qty: numberOf(row.qty), price: Number(row.price), ...extra });
  });
  return lines.join(pick(["\n", "\r\n"])) + pick(["\n", ""]);
}

export function fileOf(choose, count = 250) {
  const rows = rowsOf(choose, count);
  const kind = choose.pick([",", ",", ";", "\t", "ndjson"]);
  if (kind === "ndjson") return { name: "in.ndjson", content: ndjson(choose, rows) };
  return { name: kind === "\t" ? "in.tsv" : "in.csv", content: delimited(choose, rows, kind) };
}

export const DATA = { "lands.csv": "city,land\nOslo,NO\nLima,PE\nKöln,DE\nKöln,EU\nUlm,DE,x,y\n" };

const ON_EACH = [
  { filter: "price > 100" },
  { filter: "id > 200" },
  { filter: "try(qty::int) is not null" },
  { derive: { total: "price * 3", share: "price / 7" } },
  { derive: { label: "concat(city, '-', id)" } },
  { cast: { qty: "number" } },
  { validate: { rules: { cheap: "price < 250" } } },
  { validate: { rules: { odd: "id % 17 <> 0" } } },
  { join: { with: "lands.csv", on: "city", how: "left" } },
  { join: { with: "lands.csv", on: "city", how: "semi" } },
  { join: { with: "lands.csv", on: "city" } },
  { join: { with: [{ qty: 2.0, size: "pair" }], on: "qty", how: "left" } },
  { join: { with: "lands.csv", on: "city", unmatched: "reject" } },
  { explode: { field: "note", split: "," } },
  { template: { text: "{city}/{id}", as: "tag" } },
  { flatten: { fields: ["tags"] } },
  { "parse-json": "note" },
  { assert: { rules: { few: "count(*) < 100" }, else: "warn" } },
  { assert: { rules: { some: "count(*) > 3 and max(id) > 100" } } },
];

const REDUCING = [
  { group: { by: "city" } },
  {
    group: {
      by: ["qty"],
      aggregate: { sum: "sum(price)", mean: "avg(price)", half: "round(sum(price) / count(*), 2)" },
    },
  },
  {
    group: {
      by: "note",
      aggregate: { a: "first(id)", z: "last(price) filter (where id < 99)", top: "arg_max(id, price)" },
    },
  },
  { group: { aggregate: { n: "count(qty)", low: "min(price)", town: "max(city)", any: "bool_or(price < 0)" } } },
  { group: { by: "day", aggregate: { n: "count_if(price > 9)", at: "arg_min(note, city)" } } },
  { group: { by: "city", aggregate: { sizes: "count(distinct qty)", notes: "count(distinct note)" } } },
  { group: { by: "price", aggregate: { first: "first(day)" } } },
  { distinct: { by: ["city", "qty"] } },
  { distinct: { by: "day", keep: "last" } },
  { distinct: {} },
  { top: { n: 7, by: ["-qty"] } },
  { top: { n: 2, by: "-price", per: "city" } },
];

const COLUMNS = { id: "integer", qty: { type: "number", max: 7 }, city: { type: "text", required: true } };

const OUTPUTS = [
  {},
  {},
  { format: "json" },
  { format: "ndjson" },
  { format: "csv", bom: true },
  { like: "input" },
  { rejects: "csv" },
  { encoding: "utf-16le" },
];

export function recipeOf({ below, chance, pick }) {
  const steps = Array.from({ length: below(4) }, () => pick(ON_EACH));
  const last = chance(0.55) ? pick(REDUCING) : undefined;
  const after =
    last && !last.group && chance(0.5) ? [{ validate: { rules: { even: "id % 2 = 0" } } }, { sort: "-id" }] : [];
  const output = pick(OUTPUTS);
  const mayGoOn = output.rejects === undefined;
  return {
    ...(chance(0.2) && { columns: COLUMNS }),
    steps: last
      ? [...steps, last, ...(mayGoOn ? after : [])]
      : [...steps, pick([{ drop: "day" }, { filter: "true" }, { flatten: {} }])],
    output,
  };
}
