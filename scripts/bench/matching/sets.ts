// The sets on which matching is measured: public ones, where ../shared/corpora is present, and generated ones.
import { existsSync, readFileSync } from "node:fs";
import { fakerAR, fakerDE, fakerEN_GB, fakerJA, fakerKO, fakerRU, fakerTH, fakerZH_CN } from "@faker-js/faker";
import { parse } from "csv-parse/sync";
import { shuffled } from "../../../lib/algorithms/draws.ts";
import { seededRandom } from "../../../lib/algorithms/random.ts";
import type { Labelled } from "./lists.ts";
import { type Crowd, firms, people, PERSON_FIELDS } from "./people.ts";
import { catalogue, products, twoShops } from "./products.ts";

const CORPORA = new URL("../../../../shared/corpora/", import.meta.url);
export const hasCorpora = existsSync(new URL("matching", CORPORA));

/** One list to deduplicate, or two to match. */
export type Lists = readonly [readonly Labelled[]] | readonly [readonly Labelled[], readonly Labelled[]];

function inRandomOrder(rows: Iterable<Labelled>): Labelled[] {
  return [...shuffled([...rows], seededRandom(7))];
}

function read(path: string, options: object = {}): string[][] {
  return parse(readFileSync(new URL(path, CORPORA)), { from: 2, trim: true, ...options }) as string[][];
}

function febrl(name: string): Labelled[] {
  const rows = read(`matching/${name}.csv`);
  return inRandomOrder(rows.map(([id = "", ...cells]) => ({ thing: id.split("-")[1] ?? "", cells })));
}

function restaurants(name: string): Labelled[] {
  const rows = read(`matching/${name}.csv`, { quote: "'", escape: "\\" });
  return inRandomOrder(rows.map((row) => ({ thing: row.at(-1) ?? "", cells: row.slice(1, -1) })));
}

function papers(): [Labelled[], Labelled[]] {
  const options = { delimiter: "%", relax_quotes: true };
  const inDblp = new Map(read("matching/matches_dblp_acm.csv", options).map(([dblp, acm]) => [acm, dblp]));
  const dblp = read("matching/dblp.csv", options).map(([id = "", ...cells]) => ({ thing: id, cells }));
  const acm = read("matching/acm.csv", options).map(([id, ...cells]) => ({ thing: inDblp.get(id) ?? `-${id}`, cells }));
  return [inRandomOrder(dblp), inRandomOrder(acm)];
}

function software(fields: readonly string[]): Lists {
  const options = { delimiter: "#", quote: false };
  const inAmazon = new Map(
    read("matching/matches_amazon_google.csv", options).map(([amazon, google]) => [google, amazon]),
  );
  const cellsOf = (row: readonly string[]): string[] =>
    fields.map((name) => row[["id", "title", "description", "manufacturer", "price"].indexOf(name)] ?? "");
  const amazon = read("matching/amazon.csv", options).map((row) => ({ thing: row[0] ?? "", cells: cellsOf(row) }));
  const google = read("matching/google.csv", options).map((row) => ({
    thing: inAmazon.get(row[0]) ?? `-${row[0]}`,
    cells: cellsOf(row),
  }));
  return [inRandomOrder(amazon), inRandomOrder(google)];
}

function fake(): Labelled[] {
  const rows = read("matching/fake_1000.csv");
  return inRandomOrder(rows.map((row) => ({ thing: row.at(-1) ?? "", cells: row.slice(1, -1) })));
}

function airports(): Labelled[] {
  const rows = read("vega-datasets/airports.csv").map((row) => row.slice(1, 4));
  return inRandomOrder(rows.map((cells) => ({ thing: cells.join(), cells })));
}

function oneOfEach(rows: readonly Labelled[]): Labelled[] {
  return [...new Map(rows.map((row) => [row.thing, row])).values()];
}

export const PUBLIC_SETS: Record<string, () => Lists> = {
  "FEBRL 1": () => [febrl("febrl1")],
  "FEBRL 3": () => [febrl("febrl3")],
  fake_1000: () => [fake()],
  "Fodors-Zagats": () => [restaurants("fodors"), restaurants("zagats")],
  "DBLP-ACM": papers,
  "Amazon-Google: title": () => software(["title"]),
  "Amazon-Google: title, manufacturer": () => software(["title", "manufacturer"]),
  "Amazon-Google: title, manufacturer, price": () => software(["title", "manufacturer", "price"]),
  "Amazon-Google: those and description": () => software(["title", "manufacturer", "price", "description"]),
  "Fodors-Zagats as one list": () => [inRandomOrder([...restaurants("fodors"), ...restaurants("zagats")])],
  "DBLP-ACM as one list": () => [inRandomOrder(papers().flat())],
  "FEBRL 3, one row a person": () => [oneOfEach(febrl("febrl3"))],
  "US airports: name, city, state": () => [airports()],
};

function crowd(options: Crowd, fields = PERSON_FIELDS, faker = fakerEN_GB): Labelled[] {
  const kept = (cells: readonly string[]): string[] => fields.map((name) => cells[PERSON_FIELDS.indexOf(name)] ?? "");
  return inRandomOrder([...people(faker, options)].map(({ thing, cells }) => ({ thing, cells: kept(cells) })));
}

function shops(hasCodes: boolean, inBoth: number): Lists {
  const [theirs, ours] = twoShops(products(fakerEN_GB, 2000, hasCodes), inBoth);
  return [inRandomOrder(theirs), inRandomOrder(ours)];
}

/** Two shops, each with a price and a blurb of its own beside the name. */
function shopsWithNoise(inBoth: number): Lists {
  const random = seededRandom(3);
  const withNoise = ({ thing, cells }: Labelled): Labelled => {
    const price = (10 + (Number(thing) % 400)) * (0.8 + 0.4 * random.fraction());
    return { thing, cells: [...cells, price.toFixed(2), fakerEN_GB.commerce.productDescription()] };
  };
  const [ours, theirs = []] = shops(false, inBoth);
  return [ours.map(withNoise), theirs.map(withNoise)];
}

/** Each firm's first row in one list and its second in the other, with the firms that have one row shared out. */
function firmLists(again: number): Lists {
  const rows = [...firms(fakerEN_GB, { rows: 3000, again })];
  const firsts = oneOfEach(rows.toReversed());
  const isFirst = new Set(firsts);
  const seconds = oneOfEach(rows.filter((row) => !isFirst.has(row)));
  const repeated = new Set(seconds.map(({ thing }) => thing));
  const moved = new Set(firsts.filter(({ thing }, index) => index % 2 === 0 && !repeated.has(thing)));
  return [inRandomOrder([...seconds, ...moved]), inRandomOrder(firsts.filter((row) => !moved.has(row)))];
}

const ADDRESS = ["first", "last", "street", "city"];
const SCRIPTS = Object.entries({
  German: fakerDE,
  Russian: fakerRU,
  Arabic: fakerAR,
  Chinese: fakerZH_CN,
  Japanese: fakerJA,
  Korean: fakerKO,
  Thai: fakerTH,
});

export const GENERATED_SETS: Record<string, () => Lists> = {
  "People, 30% repeats": () => [crowd({ rows: 5000, again: 0.3 })],
  "People, 1% repeats": () => [crowd({ rows: 5000, again: 0.01 })],
  "People, no repeats": () => [crowd({ rows: 5000, again: 0 })],
  "People in households, 10% repeats": () => [crowd({ rows: 5000, again: 0.1, related: 0.3 })],
  "Name and address, 10% repeats": () => [crowd({ rows: 5000, again: 0.1 }, ADDRESS)],
  "Name and address, households": () => [crowd({ rows: 5000, again: 0.1, related: 0.3 }, ADDRESS)],
  "Firms' names, 20% repeats": () => [inRandomOrder(firms(fakerEN_GB, { rows: 3000, again: 0.2 }))],
  "Firms' names, 1% repeats": () => [inRandomOrder(firms(fakerEN_GB, { rows: 3000, again: 0.01 }))],
  "Products, 20% repeats": () => [inRandomOrder(catalogue(products(fakerEN_GB, 2000, false), 0.2))],
  "Products with codes, 20% repeats": () => [inRandomOrder(catalogue(products(fakerEN_GB, 2000, true), 0.2))],
  "Products, 1% repeats": () => [inRandomOrder(catalogue(products(fakerEN_GB, 2000, false), 0.01))],
  "Products with codes, no repeats": () => [inRandomOrder(catalogue(products(fakerEN_GB, 2000, true), 0))],
  "Two shops with codes, 90% in both": () => shops(true, 0.9),
  "Two shops with codes, 20% in both": () => shops(true, 0.2),
  "Two shops, 90% in both": () => shops(false, 0.9),
  "Two shops, 20% in both": () => shops(false, 0.2),
  "Two shops, 5% in both": () => shops(false, 0.05),
  "Two shops, none in both": () => shops(false, 0),
  "Two shops with codes, 5% in both": () => shops(true, 0.05),
  "Two shops with codes, none in both": () => shops(true, 0),
  "Two shops with prices and blurbs, 90% in both": () => shopsWithNoise(0.9),
  "Two shops with prices and blurbs, 20% in both": () => shopsWithNoise(0.2),
  "Two shops with prices and blurbs, none in both": () => shopsWithNoise(0),
  "Two lists of firms, 40% in both": () => firmLists(0.4),
  "Two lists of firms, 1% in both": () => firmLists(0.01),
  ...Object.fromEntries(
    SCRIPTS.map(([name, faker]) => [
      `${name} name and address`,
      (): Lists => [crowd({ rows: 2000, again: 0.2 }, ADDRESS, faker)],
    ]),
  ),
};
