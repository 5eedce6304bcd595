// Generated product names. They come in families that differ by a size, a colour or a digit of the model's code, which
// is what makes them hard: a sibling is often nearer in spelling than a duplicate.
import type { Faker } from "@faker-js/faker";
import { type Random, seededRandom } from "../../../lib/algorithms/random.ts";
import { type Labelled, mistyped, oneOf } from "./lists.ts";

const KINDS = [
  ["Headphones", "Headset"],
  ["Television", "LCD TV"],
  ["Wall Mount", "Bracket"],
  ["Ink Cartridge", "Ink Tank"],
  ["Microwave Oven", "Microwave"],
  ["Ethernet Switch", "Network Switch"],
  ["Telephone System", "Phone"],
  ["Memory Card", "Flash Card"],
  ["Coffee Maker", "Coffeemaker"],
  ["USB Cable", "Lead"],
];
const FEATURES = ["Wireless", "Digital", "Compact", "Pro", "Portable", "Stereo", "Premium", "Slim", "Universal", "HD"];
const COLOURS = ["Black", "White", "Silver", "Red", "Blue", "Green"];
const SIZES = [
  ["16GB", "32GB", "64GB", "128GB"],
  ["1m", "1.5m", "2m", "5m"],
  ["250ml", "500ml", "750ml"],
  ["S", "M", "L", "XL"],
];

export interface Product {
  readonly brand: string;
  readonly line: string;
  readonly features: readonly string[];
  readonly kind: readonly string[];
  readonly size: string;
  readonly colour: string;
  /** In parts, or none. */
  readonly code: readonly string[];
}

export function products(faker: Faker, count: number, hasCodes: boolean, seed = 1): Product[] {
  const random = seededRandom(seed);
  faker.seed(seed);
  const brands = Array.from({ length: 30 }, () => faker.person.lastName());
  const made = new Map<string, Product>();
  while (made.size < count) {
    const features = [oneOf(random, FEATURES), faker.commerce.productAdjective()];
    const family = { brand: oneOf(random, brands), line: faker.word.noun(), features, kind: oneOf(random, KINDS) };
    const series = [faker.string.alpha({ length: 2, casing: "upper" }), faker.string.alpha({ casing: "upper" })];
    const number = 100 + random.below(8000);
    const sizes = oneOf(random, SIZES);
    for (let sibling = random.below(6); sibling >= 0 && made.size < count; sibling--) {
      const size = oneOf(random, sizes);
      const colour = oneOf(random, COLOURS);
      const model = `${series[1]}${number + 10 * sizes.indexOf(size)}${colour[0]}${colour.at(-1)}`.toUpperCase();
      const code = hasCodes ? [series[0] ?? "", model] : [];
      made.set(`${family.brand} ${family.line} ${size} ${colour}`, { ...family, size, colour, code });
    }
  }
  return [...made.values()];
}

function listed({ brand, line, features, kind, size, colour, code }: Product): string {
  return [brand, line, ...features, kind[0], size, colour, code.join("")].join(" ").trim();
}

/** As a colleague might type it again: a slip, other spacing, or the words in another order. */
function retyped(random: Random, product: Product): string {
  const draw = random.below(4);
  if (draw === 0) return listed({ ...product, line: mistyped(random, product.line) });
  if (draw === 1) return listed({ ...product, brand: mistyped(random, product.brand) }).toUpperCase();
  if (draw === 2) return listed({ ...product, features: product.features.slice(1) });
  return `${listed({ ...product, size: "", colour: "" })} (${product.colour}, ${product.size.replace(/[\d.]+/, "$& ")})`;
}

/** As another shop lists it, in its own words. */
function inAnotherShop(random: Random, { brand, line, features, kind, size, colour, code }: Product): string {
  const sometimes = (text: string): string => (random.below(2) === 0 ? text : "");
  const variant = code.length > 0 ? [sometimes(size), sometimes(colour)] : [size, colour];
  const words = [sometimes(features[0] ?? ""), sometimes(oneOf(random, FEATURES)), oneOf(random, kind)];
  return [brand, code.join("-"), code.length > 0 ? sometimes(line) : line, ...words, "-", ...variant].join(" ");
}

/** One shop's list, in which a share of the products was typed again. */
export function catalogue(all: readonly Product[], again: number, seed = 1): Labelled[] {
  const random = seededRandom(seed);
  return all.flatMap((product, index) => {
    const names = random.fraction() < again ? [listed(product), retyped(random, product)] : [listed(product)];
    return names.map((name) => ({ thing: String(index), cells: [name] }));
  });
}

/** Two shops' lists. A share of the products is in both, and each of the rest is in one. */
export function twoShops(all: readonly Product[], inBoth: number, seed = 1): [Labelled[], Labelled[]] {
  const random = seededRandom(seed);
  const ours: Labelled[] = [];
  const theirs: Labelled[] = [];
  all.forEach((product, index) => {
    const isShared = random.fraction() < inBoth;
    const isOurs = random.below(2) === 0;
    if (isShared || isOurs) ours.push({ thing: String(index), cells: [listed(product)] });
    if (isShared || !isOurs) theirs.push({ thing: String(index), cells: [inAnotherShop(random, product)] });
  });
  return [theirs, ours];
}
