// Whatever Sluice writes it reads back with the same values, or says which option to set; and that advice works.
import fc from "fast-check";
import { expect, test } from "vitest";
import { settingsFrom } from "../support/property.ts";
import { file, runFull } from "../support/run.ts";

const settings = settingsFrom(13);

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const letters = fc.constantFrom(..."abZ ,;|\t\n\"'\\#<[{é€Ł~", "\r\n", ", ");
// CSV has no types, so a text must not be a number, a marker or blank.
const text = fc
  .tuple(fc.string({ unit: letters, maxLength: 3 }), fc.string({ unit: letters, maxLength: 3 }))
  .map((ends) => ends.join("x"));
const thousandths = fc.oneof(
  fc.integer({ min: -9999, max: 9999 }),
  fc.integer({ min: -2e9, max: 2e9 }),
  fc.constant(5000),
);
const day = fc.date({ min: new Date("1970-01-01"), max: new Date("2060-01-01"), noInvalidDate: true });
const row = fc.record({
  t: text,
  n: fc.option(
    thousandths.map((count) => count / 1000),
    { freq: 8 },
  ),
  d: day.map((date) => date.toISOString().slice(0, 10)),
  g: fc.constantFrom("east", "west"),
});
const output = fc.record({
  format: fc.constantFrom("csv", "csv", "csv", "csv", "tsv", "json", "ndjson", "xlsx", "parquet"),
  delimiter: maybe(";", "|", "\t", "~", " ", "."),
  header: maybe(true, false),
  gzip: maybe(false, true),
  bom: maybe(true, false),
  newline: maybe("crlf"),
  quote: maybe("all"),
  encoding: maybe("utf-8", "windows-1252", "windows-1250", "utf-16le", "utf-16be"),
  decimal: maybe(",", "."),
  dateFormat: maybe("%d.%m.%Y", "%m.%d.%Y", "%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d %b %Y"),
  places: maybe({ n: 3 }, { n: 5 }),
  escapeFormulas: maybe(false),
  split: maybe(undefined, undefined, "g"),
});

const messagesOf = ({ report }) => [...report.warnings, report.error ?? {}].map(({ message }) => message).join("\n");

/** The values, whatever their format, in an order that a split does not change. */
const READ_BACK = [{ map: "[t, (n * 1000)::bigint::varchar, strftime(d, '%Y-%m-%d'), g]" }];
const sorted = (lists) => lists?.map((each) => JSON.stringify(each)).sort();

/** What someone who knows how the file was written would give for each `input` option. */
function answersFor({ format, delimiter = ",", header, encoding = "utf-8", decimal = ".", dateFormat }) {
  const isText = format === "csv" || format === "tsv";
  if (!isText) return format === "xlsx" ? { sheet: "*" } : { dateFormat };
  const names = header === false ? ["t", "n", "d", "g"] : true;
  return {
    format,
    delimiter: format === "tsv" ? "\t" : delimiter,
    quote: '"',
    header: names,
    skip: 0,
    encoding,
    decimal,
    dateFormat,
  };
}

async function check(rows, options) {
  const steps = [{ derive: { n: "n * 1" } }];
  const written = await runFull({ steps, output: options }, rows, { to: "" });
  if (written.report.error) {
    expect(messagesOf(written)).toMatch(/which windows-125. lacks/);
    return check(rows, { ...options, encoding: "utf-8" });
  }
  if (messagesOf(written).includes("output.escapeFormulas")) return check(rows, { ...options, escapeFormulas: false });

  const expected = sorted(rows.map(({ t, n, d, g }) => [t, n === null ? null : String(Math.round(n * 1000)), d, g]));
  const answers = answersFor(options);
  const input = {};
  let said = messagesOf(written);
  for (;;) {
    const result = file(`result.${options.format}`, written.bytes);
    const back = await runFull({ steps: READ_BACK, input }, result);
    if (JSON.stringify(sorted(back.items)) === JSON.stringify(expected)) return;
    // A run that fails has no warnings from after its fault, so the file is also read with no steps.
    said += messagesOf(back) + messagesOf(await runFull({ steps: [], input }, result));
    const named = Object.keys(answers).filter((option) => !(option in input) && said.includes(`input.${option}`));
    expect(named, JSON.stringify({ said, input, got: back.items, text: written.text })).not.toEqual([]);
    for (const option of named) input[option] = answers[option];
  }
}

test("what is written is read back, at most after following the advice given", { timeout: 600_000 }, async () => {
  const property = fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 5 }), output, (rows, options) =>
    check(rows, JSON.parse(JSON.stringify({ ...options, bom: /^win/.test(options.encoding) ? false : options.bom }))),
  );
  await fc.assert(property, { ...settings(25), endOnFailure: true });
});
