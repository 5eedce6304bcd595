// Generated people and firms, some of them entered more than once.
import type { Faker } from "@faker-js/faker";
import { type Random, seededRandom } from "../../../lib/algorithms/random.ts";
import { type Labelled, mistyped, oneOf } from "./lists.ts";

export const PERSON_FIELDS = ["first", "last", "street", "city", "born", "email", "phone"];

export interface Crowd {
  readonly rows: number;
  /** The chance that a thing is entered once more, and after that again. */
  readonly again: number;
  /** The chance that a person shares a surname, an address and a phone with the one before. */
  readonly related?: number;
  readonly seed?: number;
}

const SHORT_FORMS = Object.entries({
  Street: "St",
  Road: "Rd",
  Avenue: "Ave",
  Lane: "Ln",
  Drive: "Dr",
  Court: "Ct",
  Place: "Pl",
  Limited: "Ltd",
  Incorporated: "Inc.",
  Company: "Co",
  International: "Intl",
  " and ": " & ",
});

function shortened(text: string): string {
  return SHORT_FORMS.reduce((result, [long, short]) => result.replace(long, short), text);
}

function newPerson(faker: Faker): string[] {
  const firstName = faker.person.firstName();
  const lastName = faker.person.lastName();
  const born = faker.date.between({ from: "1940-01-01", to: "2005-01-01" }).toISOString().slice(0, 10);
  const email = faker.internet.email({ firstName, lastName });
  const phone = faker.phone.number({ style: "national" });
  return [firstName, lastName, faker.location.streetAddress(), faker.location.city(), born, email, phone];
}

function relativeOf(faker: Faker, person: readonly string[]): string[] {
  const isShared = (field: number): boolean => ["last", "street", "city", "phone"].includes(PERSON_FIELDS[field] ?? "");
  return newPerson(faker).map((cell, field) => (isShared(field) ? (person[field] ?? "") : cell));
}

/** Each cell may be blank, mistyped, shortened, in capitals or out of date, and the names may have changed places. */
function enteredAgain(random: Random, person: readonly string[], stranger: readonly string[]): string[] {
  const cells = person.map((cell, field) => {
    const draw = random.below(100);
    if (draw < 10) return "";
    if (draw < 28) return mistyped(random, cell);
    if (draw < 33 && field >= 2) return stranger[field] ?? "";
    return draw < 50 ? shortened(cell) : draw < 60 ? cell.toUpperCase() : cell;
  });
  if (random.below(20) === 0) cells.unshift(...cells.splice(1, 1));
  return cells;
}

/** In `PERSON_FIELDS`. A person's rows come together, so shuffle them. */
export function* people(faker: Faker, { rows, again, related = 0, seed = 1 }: Crowd): Generator<Labelled> {
  const random = seededRandom(seed);
  faker.seed(seed);
  let person = newPerson(faker);
  let thing = "";
  for (let row = 0; row < rows; row++) {
    if (row > 0 && random.fraction() < again) {
      yield { thing, cells: enteredAgain(random, person, newPerson(faker)) };
      continue;
    }
    thing = String(row);
    person = random.fraction() < related ? relativeOf(faker, person) : newPerson(faker);
    yield { thing, cells: person };
  }
}

const TRADES = ["Trading", "Logistics", "Bakery", "Dental", "Tools", "International", "and Sons", "Motors", "Foods"];
const LEGAL_FORMS = ["Limited", "Incorporated", "Company", "LLC", "Group"];

/** One cell a row: a firm's name, again with a slip, a short form or no legal form. */
export function* firms(faker: Faker, { rows, again, seed = 1 }: Crowd): Generator<Labelled> {
  const random = seededRandom(seed);
  faker.seed(seed);
  let thing = "";
  let form = "";
  for (let row = 0; row < rows; row++) {
    if (row > 0 && random.fraction() < again) {
      const name = random.below(2) === 0 ? mistyped(random, thing) : thing.toUpperCase();
      yield { thing, cells: [oneOf(random, [name, `${name} ${form}`, shortened(`${name}, ${form}`)])] };
      continue;
    }
    const start = oneOf(random, [faker.person.lastName(), faker.word.adjective(), faker.location.city()]);
    thing = `${start} ${oneOf(random, [faker.person.lastName(), faker.word.noun()])} ${oneOf(random, TRADES)}`;
    form = oneOf(random, LEGAL_FORMS);
    yield { thing, cells: [`${thing} ${form}`] };
  }
}
