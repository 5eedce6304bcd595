import { expect, test } from "vitest";
import { settingsFrom } from "../../support/property.ts";
import { tryLinesSeed } from "./fuzz.ts";
import { compareLines } from "./json-lines.ts";

test("troubled NDJSON gives the parser's items, lines, rejects and shape, and DuckDB's fields", async () => {
  const { seed, numRuns } = settingsFrom(1)(50);
  let taken = 0;
  for (let run = 0; run < numRuns; run++) taken += await tryLinesSeed(seed + run);
  expect(taken).toBeGreaterThan(numRuns / 3);
  expect(taken).toBeLessThan(numRuns);
}, 600_000);

test.each(["1 2", '{"a":1 2}', '{"a":tr ue}', '{"a":- 1}', '{"a":1,"\\u0061":2}', '{"a":[1,]}', '"a\\', "[1]]", " "])(
  "the kernel refuses the line %j",
  async (line) => expect(await compareLines(`{"a": 1}\n${line}\n{"a": 2}\n`)).toBe(false),
);

test("records keyed by an id are left to the parser, and deep ones are still laid out", async () => {
  const ids = Array.from({ length: 33_000 }, (_, id) => `"k${id}":1`);
  expect(
    await compareLines(`{"a":{${ids.slice(0, 16_000)}},"b":{${ids.slice(0, 16_000)}},"c":{${ids.slice(0, 900)}}}\n`),
  ).toBe(false);
  expect(await compareLines(`{"a":${"[".repeat(999)}${"]".repeat(999)}}\n`)).toBe(false);
});
