// A cell has one meaning, by whatever route it is read. One job, which gives each row's amount and date, runs on generated
// tables whose true values are known. `SEEDS=2000` runs more of them, and `SEED=17` runs that one alone.
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { runInRanges, runWhole } from "../ranges/support.ts";
import {
  fileOf,
  FORMATS,
  hasDayMonthOrder,
  hasDollarOrPound,
  randomFrom,
  tableFrom,
  withFilteredRow,
  withUnusedColumn,
} from "./generator.ts";

const { SEED, SEEDS = 250 } = process.env;
const seeds = SEED ? [Number(SEED)] : Array.from({ length: Number(SEEDS) }, (_, index) => index + 1);
const ROUTES_PER_SEED = 2;

const declaredColumns = (number, date) => ({
  columns: {
    id: "text",
    keep: "text",
    amount: { type: "number", ...number },
    day: { type: "date", ...date },
    fee: { type: "number", missing: ["tbd"], ...number },
  },
  otherColumns: "drop",
});

/** `declares`: the recipe gives both formats. `converts`: it reads a JSON string such as "12.5" as a number. */
const ROUTES = {
  inferred: { recipe: () => ({}) },
  "input options": { declares: true, recipe: ({ decimal, dateFormat }) => ({ input: { decimal, dateFormat } }) },
  columns: { converts: true, recipe: () => declaredColumns() },
  "columns with formats": {
    declares: true,
    converts: true,
    recipe: ({ decimal, dateFormat }) => declaredColumns({ decimal }, { format: dateFormat }),
  },
  cast: { converts: true, recipe: () => ({ cast: { amount: "number", day: "date" } }) },
  "cast with formats": {
    declares: true,
    converts: true,
    recipe: ({ decimal, dateFormat }) => ({
      input: { decimal },
      cast: { amount: "number", day: { type: "date", format: dateFormat } },
    }),
  },
};

function recipeOf({ table, route, format, storesNumbers, trims }) {
  const { cast, input, ...declared } = ROUTES[route].recipe(table.style);
  const trim = { day: "trim(day)", ...(!storesNumbers && { amount: "trim(amount)" }) };
  // Like a JSON string, the computed text "12.5" is a number only once it is cast.
  const recasts = trims && !cast && !storesNumbers && table.style.unit === "#";
  const steps = [
    { filter: "keep = 'yes'" },
    ...(trims ? [{ derive: trim }] : []),
    ...(recasts ? [{ cast: { amount: "number" } }] : []),
    cast ? { cast } : { derive: { amount: "amount * 1", day: "day + 0" } },
    { select: ["id", "amount", "day"] },
  ];
  return { input: { ...FORMATS[format].input, ...input }, ...declared, steps, output: { format: "json" } };
}

const hasAmbiguousAmount = ({ table, storesNumbers }) =>
  !storesNumbers && table.rows.some(({ amount }) => amount.isAmbiguous);

/** Whether the truth goes against a convention of the manual that needs no proof, and no cell says so. */
function defiesConvention(job) {
  const { table, route, format } = job;
  const { decimal, decimalProof, dateFormat, orderProof, unit } = table.style;
  if (ROUTES[route].declares) return false;
  if (dateFormat.startsWith("%m.") && orderProof === "none") return true;
  const hasUnprovenComma = decimal === "," && decimalProof === "none" && hasAmbiguousAmount(job);
  const pointIsDecimal = format === "comma CSV" || (route === "columns" && unit === "#" && format !== "semicolon CSV");
  return hasUnprovenComma && (pointIsDecimal || hasDollarOrPound(table.style));
}

/** Whether each column proves its own format and has nothing else to warn of. */
function isClean(job) {
  const { style } = job.table;
  if (style.hasMarkers || style.hasPadding || style.hasTbd || style.dateFormat.includes("%y")) return false;
  // With no formats, `columns` reads each cell alone, so no other cell is proof.
  if (job.route === "columns")
    return !hasAmbiguousAmount(job) && (!hasDayMonthOrder(style) || style.dateFormat === "%d.%m.%Y");
  const provesDecimal = !hasAmbiguousAmount(job) || style.decimalProof.endsWith("row");
  return provesDecimal && (!hasDayMonthOrder(style) || style.orderProof !== "none");
}

function jobFrom(random, table) {
  const route = random.pick([...Object.keys(ROUTES), "inferred", "cast"]);
  const format = random.pick([...Object.keys(FORMATS), "comma CSV", "semicolon CSV", "TSV"]);
  // In a typed format "12.5" is text until it is converted, though "$12.50" is an amount.
  const mayStoreNumbers = FORMATS[format].isTyped && table.style.unit === "#";
  const storesNumbers = mayStoreNumbers && (!ROUTES[route].converts || random.percent(25));
  const job = { table, route, format, storesNumbers };
  return defiesConvention(job) ? jobFrom(random, table) : job;
}

/** Changes that must change no value. */
const CHANGES = {
  "a row that is filtered out": (random, { table }) => ({ table: withFilteredRow(random, table) }),
  "an unused column": (random, { table }) => ({ table: withUnusedColumn(random, table) }),
  "a trim": () => ({ trims: true }),
  "byte ranges": (random) => ({ ranges: random.int(2, 3) }),
};

async function run(job) {
  const recipe = recipeOf(job);
  const { name, content, shown } = await fileOf(job.table, job.format, job.storesNumbers);
  const rangeBytes = job.ranges && Math.ceil(Buffer.byteLength(content) / job.ranges);
  const given = { recipe, name, content };
  const { report, result, rejects, runs } = await (rangeBytes ? runInRanges(given, rangeBytes) : runWhole(given));
  const outcome = {
    error: report.error,
    // A workbook's text cells get this warning whatever they hold, so it neither excuses a value nor spoils a run.
    // The same goes for decimal commas in a file whose delimiter is the comma.
    warnings: (report.warnings ?? []).filter(
      ({ code }) => code !== "numbers-as-text" && !(code === "decimal-comma" && job.format === "comma CSV"),
    ),
    rejects: (rejects?.trimEnd().split("\n") ?? []).filter(Boolean).map((line) => JSON.parse(line)),
    rows: report.error ? undefined : JSON.parse(result),
  };
  const description = [
    `route: ${job.route}, on ${job.format}${rangeBytes ? ` in ranges of ${rangeBytes} bytes` : ""}`,
    `recipe: ${JSON.stringify(recipe)}`,
    `${name}:\n${shown}`,
    `outcome: ${JSON.stringify(outcome)}`,
  ].join("\n");
  return { ...outcome, description, wasCut: runs > 1 };
}

/** The option that settles each field, where it is named as an option and not as in "a decimal comma". */
const OPTIONS = { amount: /\bdecimal\b(?! (mark|point|comma|place))/, day: /\bdateFormat\b|\bformat\b/ };

const namesOption = ({ message, reason, fixes }, field) =>
  OPTIONS[field].test(JSON.stringify([message, reason, fixes]));
const namesAnyOption = (problem) => Object.keys(OPTIONS).some((field) => namesOption(problem, field));

const truthOf = ({ rows }) =>
  rows
    .filter(({ keep }) => keep === "yes")
    .map(({ id, amount, day }) => ({ id, amount: amount.value, day: day.value }));

/** Each way in which the outcome is not the truth and does not name the option that would make it so. */
function unexcused(truth, { error, warnings, rejects, rows }) {
  if (error) return namesAnyOption(error) ? [] : ["the error names no option"];
  // This warning says that a comma was taken as the mark, which excuses no cell that was read otherwise.
  const excuses = warnings.filter(({ code }) => code !== "decimal-comma");
  const unasked = rows
    .filter((row) => !truth.some(({ id }) => id === row.id))
    .map(({ id }) => `${id} was not filtered`);
  const wrong = truth.flatMap((expected) => {
    const row = rows.find(({ id }) => id === expected.id);
    if (!row) {
      const reject = rejects.find(({ item }) => item?.id === expected.id);
      return reject && namesAnyOption(reject) ? [] : [`${expected.id} is lost, and no reject names an option`];
    }
    return Object.keys(OPTIONS)
      .filter((field) => row[field] !== expected[field] && !excuses.some((warning) => namesOption(warning, field)))
      .map((field) => `${expected.id}: ${field} is ${row[field]} and not ${expected[field]}, with no warning`);
  });
  return [...unasked, ...wrong];
}

/** Holds one run to the truth, and says whether it gave it. */
function check(job, outcome, context) {
  const truth = truthOf(job.table);
  const because = (rule) => `${rule}\n${context}\n${outcome.description}\n`;
  expect(unexcused(truth, outcome), because("A run gives the true values or names the option")).toEqual([]);
  if (ROUTES[job.route].declares) {
    const onFormats = outcome.warnings.filter((each) => /guessed|ambiguous/.test(each.code) || namesAnyOption(each));
    expect(outcome.rows, because("Declared formats give the true values")).toEqual(truth);
    expect(onFormats, because("Declared formats give no warning about formats")).toEqual([]);
  }
  return isDeepStrictEqual(outcome.rows, truth);
}

const results = [];

test.each(seeds)("seed %i", async (seed) => {
  const random = randomFrom(seed);
  const table = tableFrom(random);
  const context = `SEED=${seed}, ${JSON.stringify(table.style)}`;
  for (let count = 0; count < ROUTES_PER_SEED; count++) {
    const job = jobFrom(random, table);
    const plain = await run(job);
    const isTrue = check(job, plain, context);
    if (isClean(job)) {
      const { rows, warnings } = plain;
      const rule = `A clean file gives the true values and no warning\n${context}\n${plain.description}\n`;
      expect({ rows, warnings }, rule).toEqual({ rows: truthOf(table), warnings: [] });
    }

    const change = random.pick(
      Object.keys(CHANGES).filter((name) => name !== "byte ranges" || FORMATS[job.format].hasRanges),
    );
    const changedJob = { ...job, ...CHANGES[change](random, job) };
    const changed = await run(changedJob);
    // Each side is held to the truth by itself, so two runs do not pass by failing alike.
    check(changedJob, changed, `${context}, with ${change}`);
    const rule = `No value changes with ${change}\n${context}\n${plain.description}\n\nand then\n${changed.description}\n`;
    // A wrong guess that was warned of may become an error, which `check` has held to naming the option.
    if (isTrue || !changed.error) expect(changed.rows, rule).toEqual(plain.rows);
    results.push({ ...job, change, isTrue, isClean: isClean(job), wasCut: changed.wasCut });
  }
});

test.runIf(seeds.length >= 200)("most runs give the true values, in every format and under every change", () => {
  const shareTrue = (key, value) => {
    const chosen = results.filter((result) => result[key] === value);
    return chosen.filter(({ isTrue }) => isTrue).length / chosen.length;
  };
  expect(results).toHaveLength(seeds.length * ROUTES_PER_SEED);
  for (const format of Object.keys(FORMATS)) expect(shareTrue("format", format), format).toBeGreaterThan(0.5);
  for (const change of Object.keys(CHANGES)) expect(shareTrue("change", change), change).toBeGreaterThan(0.6);
  for (const route of ["inferred", "cast"]) expect(shareTrue("route", route), route).toBeGreaterThan(0.6);
  // With no formats, `columns` rightly rejects 03/04/2026 and 1,234, which most tables have.
  expect(shareTrue("route", "columns"), "columns").toBeGreaterThan(0.1);
  expect(results.filter((result) => result.isClean).length).toBeGreaterThan(results.length / 6);
  expect(results.filter((result) => result.wasCut).length).toBeGreaterThan(results.length / 20);
});
