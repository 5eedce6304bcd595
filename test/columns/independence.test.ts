// Under declared columns, what becomes of a row depends on that row alone. Each cell below comes with the value that it
// should have, so every file made of them is compared with an answer that no other row had a say in.
import ExcelJS from "exceljs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { settingsFrom } from "../support/property.ts";
import { file, runFull } from "../support/run.ts";

const runs = settingsFrom(12);
const BAD = Symbol("rejected");

const COLUMNS = {
  price: {
    declared: { type: "number", aliases: ["Unit Price"], min: -100 },
    headers: ["price", "PRICE", "unit_price", "Ünit Price."],
    plain: [
      ["1.50", 1.5],
      ["20", 20],
      ["1.234", 1.234],
      ["-3", -3],
      ["", null],
    ],
    odd: [
      ["1,5", 1.5],
      ["1.234,5", 1234.5],
      ["$1,200.00", 1200],
      ["007", 7],
      [" 4 ", 4],
      ["1e3", 1000],
      ["N/A", null],
      ["1,234", BAD],
      ["tbd", BAD],
      ["-101", BAD],
    ],
  },
  qty: {
    declared: { type: "integer", decimal: ",", missing: ["?"] },
    headers: ["qty", "Q.T.Y"],
    plain: [
      ["3", 3],
      ["1.000", 1000],
      ["12", 12],
    ],
    odd: [
      ["2,0", 2],
      ["?", null],
      ["2,5", BAD],
      ["1.5", BAD],
    ],
  },
  day: {
    declared: { type: "date", format: "%d/%m/%Y" },
    headers: ["day", " Day "],
    plain: [
      ["03/04/2026", "2026-04-03"],
      ["01/12/2025", "2025-12-01"],
      ["", null],
    ],
    odd: [
      ["25/12/2026", "2026-12-25"],
      ["2026-01-02", "2026-01-02"],
      ["-", null],
      ["12/25/2026", BAD],
      ["31/02/2026", BAD],
    ],
  },
  code: {
    declared: { type: "text", maxLength: 10 },
    headers: ["code", "CÓDE"],
    plain: [
      ["10", "10"],
      ["3.10", "3.10"],
      ["9", "9"],
    ],
    odd: [
      ["N/A", "N/A"],
      ["2026-01-01", "2026-01-01"],
      ["$5", "$5"],
      ["", null],
      ["far too long a code", BAD],
    ],
  },
};
const NAMES = Object.keys(COLUMNS);

const columns = { id: "integer", ...Object.fromEntries(NAMES.map((name) => [name, COLUMNS[name].declared])) };
const derive = { twice: "price * 2", next: "qty + 1", iso: "strftime(day, '%Y-%m-%d')", low: "code < '4'" };
const STEPS = [{ derive }, { drop: "day" }];
const THROUGH_ITEMS = [{ chunk: 2 }, "flat"];

function answerFor(id, { price, qty, day, code }) {
  const orNull = (value, compute) => (value === null ? null : compute(value));
  return {
    id,
    price: price[1],
    qty: qty[1],
    code: code[1],
    twice: orNull(price[1], (value) => 2 * value),
    next: orNull(qty[1], (value) => value + 1),
    iso: day[1],
    low: orNull(code[1], (value) => value < "4"),
  };
}

const delimited = (delimiter) => (records) =>
  [Object.keys(records[0]), ...records.map(Object.values)]
    .map((cells) => `${cells.map((cell) => `"${cell}"`).join(delimiter)}\n`)
    .join("");

async function workbook(records) {
  const book = new ExcelJS.Workbook();
  book.addWorksheet().addRows([Object.keys(records[0]), ...records.map(Object.values)]);
  return new Uint8Array(await book.xlsx.writeBuffer());
}

const FORMATS = {
  csv: delimited(","),
  tsv: delimited("\t"),
  json: JSON.stringify,
  ndjson: (records) => records.map((record) => `${JSON.stringify(record)}\n`).join(""),
  xlsx: workbook,
  parquet: async (records) =>
    (await runFull({ input: { types: "text" }, steps: [] }, records, { to: "parquet" })).bytes,
};

/** A column of plain cells alone is one that a reader can prove, so both ways of checking are compared. */
const cellsOf = ({ plain, odd }) => fc.boolean().map((isPlain) => fc.constantFrom(...plain, ...(isPlain ? [] : odd)));
const perColumn = (make) => fc.record(Object.fromEntries(NAMES.map((name) => [name, make(COLUMNS[name])])));
const rows = perColumn(cellsOf).chain((cells) => fc.array(fc.record(cells), { minLength: 1, maxLength: 8 }));
const headers = perColumn((column) => fc.constantFrom(...column.headers));
const order = fc.shuffledSubarray(["id", ...NAMES], { minLength: NAMES.length + 1 });

test.each(Object.keys(FORMATS))(
  "in %s, a row's result depends on no other row, column order or header",
  async (format) => {
    const property = fc.asyncProperty(
      rows,
      headers,
      order,
      fc.boolean(),
      async (rows, headers, order, isThroughItems) => {
        const records = rows.map((row, id) =>
          Object.fromEntries(order.map((name) => (name === "id" ? ["ID", String(id)] : [headers[name], row[name][0]]))),
        );
        const recipe = { columns, steps: [...(isThroughItems ? THROUGH_ITEMS : []), ...STEPS] };
        const { items, rejects, report } = await runFull(recipe, file(`in.${format}`, await FORMATS[format](records)));
        const faults = rows.map((row) => NAMES.filter((name) => row[name][1] === BAD));
        expect(report.error).toBeUndefined();
        expect(items).toEqual(rows.flatMap((row, id) => (faults[id].length > 0 ? [] : [answerFor(id, row)])));
        const named = rejects.map(({ item, reason }) => [
          Number(item.ID),
          reason.split("; ").map((part) => part.split(":")[0]),
        ]);
        expect(named).toEqual([...faults.entries()].filter(([, names]) => names.length > 0));
      },
    );
    await fc.assert(property, {
      ...runs(format === "csv" ? 10 : 3),
      seed: runs(1).seed + format.length,
      endOnFailure: true,
    });
  },
);
