// node test/formats/scanner/fuzz.ts <seconds> [first seed]: the scanner against the plain reader, on file after file.
import { seededRandom } from "../../../lib/algorithms/random.ts";
import { compare } from "./compare.ts";
import { troubledFile } from "./files.ts";

/** Blocks are tiny, so that quotes and line ends fall on their borders. */
export async function trySeed(seed) {
  const random = seededRandom(seed);
  const file = troubledFile(random);
  const blockBytes = 1 + random.below([16, 100, 1000, 20_000][random.below(4)]) + (file.bytes.length >> 7);
  try {
    return await compare(file, { blockBytes });
  } catch (error) {
    error.message = `seed ${seed}: ${error.message}`;
    throw error;
  }
}

if (import.meta.main) {
  const [seconds, first = 1] = process.argv.slice(2).map(Number);
  const end = Date.now() + 1000 * seconds;
  let seed = first;
  do await trySeed(seed++);
  while (Date.now() < end);
  console.log(`seeds ${first} to ${seed - 1} agree`);
}
