// node test/formats/scanner/fuzz.ts <seconds> [first seed]: the scanners against the plain readers, on file after file.
import { seededRandom } from "../../../lib/algorithms/random.ts";
import { compare } from "./compare.ts";
import { troubledFile } from "./files.ts";
import { compareLines, troubledLines } from "./json-lines.ts";

/** Blocks are tiny, so that quotes and line ends fall on their borders. */
const blockBytesFor = (length, { below }) => 1 + below([16, 100, 1000, 20_000][below(4)]) + (length >> 7);

const seeded = (check) => (seed) =>
  check(seededRandom(seed)).catch((error) => {
    throw new Error(`seed ${seed} differs`, { cause: error });
  });

export const trySeed = seeded((random) => {
  const file = troubledFile(random);
  return compare(file, { blockBytes: blockBytesFor(file.bytes.length, random) }, random);
});

export const tryLinesSeed = seeded((random) => {
  const text = troubledLines(random);
  return compareLines(text, blockBytesFor(text.length, random));
});

if (import.meta.main) {
  const [seconds, first = 1] = process.argv.slice(2).map(Number);
  const end = Date.now() + 1000 * seconds;
  let seed = first;
  for (; Date.now() < end; seed++) {
    await trySeed(seed);
    if (seed % 3 === 0) await tryLinesSeed(seed);
  }
  console.log(`seeds ${first} to ${seed - 1} agree`);
}
