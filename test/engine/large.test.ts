// Inputs big enough to be read in many blocks, and on two threads.
import { expect, test } from "vitest";
import { csv, file, runFull, runText } from "../support/run.ts";

const ids = Array.from({ length: 220_000 }, (_, id) => id);
const firstDifference = (text, lines) => text.split("\n").findIndex((line, index) => line !== (lines[index] ?? ""));

test.each([
  ["plain", (id) => `note ${id}`, "\n"],
  ["quoted, with CRLF", (id) => `"a, ""${id}"""`, "\r\n"],
  ["with line breaks in cells", (id) => `"a\n${"1,2,3\n".repeat(8)}${id}"`, "\n"],
])("a stable sort of CSV that is %s keeps every row", async (_, note, newline) => {
  const line = (id) => `${id},${id % 3},${note(id)}`;
  const input = csv(["id,k,note", ...ids.map(line), ""].join(newline));
  const sorted = ["id,k,note", ...ids.toSorted((a, b) => (a % 3) - (b % 3)).map(line)].join("\n").split("\n");
  const { text, report } = await runFull([{ sort: "k" }], input, { to: "csv" });
  expect([firstDifference(text, sorted), report.rows.out]).toEqual([-1, ids.length]);
});

test("positions hold across a store, a pick and a row number", async () => {
  const lines = ids.map((id) => `{"id":${id}}`);
  const steps = [
    "reverse",
    "shuffle",
    { sort: "id" },
    { chunk: 1 },
    "flat",
    { filter: "id % 2 = 0" },
    { slice: { step: 2 } },
  ];
  const text = await runText(steps, file("in.ndjson", lines.join("\n")), "ndjson");
  expect([
    firstDifference(
      text,
      lines.filter((_, id) => id % 4 === 0),
    ),
    text.split("\n").length,
  ]).toEqual([-1, ids.length / 4 + 1]);
});

test("a legacy accent on the last row of 35 MB is read as one on the first", async () => {
  const input = csv(Buffer.from(`a,n\n${`${"word".repeat(250)},1\n`.repeat(35_000)}café,2\n`, "latin1"));
  const { items, report } = await runFull([{ filter: "n = 2" }], input);
  expect([items, report.input.encoding]).toEqual([[{ a: "café", n: 2 }], "windows-1252"]);
});

test.each([
  ["", 35_003],
  ["\n", 70_003],
])("the blocks of 35 MB make one type, and keep their lines (%j in cells)", async (inner, line) => {
  const input = csv(`a,n\n${`"${"word".repeat(250)}${inner}",1\n`.repeat(35_000)}\nx,0.125\n`);
  const { items, rejects } = await runFull(
    [{ cast: { n: "integer" } }, { group: { aggregate: { n: "sum(n)" } } }],
    input,
  );
  expect([items, rejects]).toMatchObject([[{ n: 35_000 }], [{ line, item: { n: 0.125 } }]]);
});
