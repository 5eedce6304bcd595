// What no step changes comes out as it went in.
import { describe, expect, test } from "vitest";
import { csv, file, runFull, runItems, runText } from "../support/run.ts";

const CELLS = `zip,amount,id,code,day,b,B,__proto__,2024,2023,gap,note
00501,1.50,9007199254740993,1e5,03/04/2026,x,y,p,1,2,N/A,"a, ""b"""
10001,20,12,7,04/03/2026,z,w,q,3,4,5,#1
`;

const DOCUMENTS = `{"n":1,"big":12345678901234567890123,"long":0.12345678901234567890123,"b":"x","B":[1,"a"],"__proto__":{"p":1},"z":null,"9":0}
{"n":2,"big":9007199254740993,"b":7,"B":{"deep":[1.000000000000000000001]},"a/b~":"\\u0000\\n","":true}
`;

const KEEPERS = [
  [[]],
  [["reverse", "reverse"]],
  [["distinct"]],
  [[{ derive: { extra: 1 } }, { drop: "extra" }]],
  [[{ rename: { b: "t" } }, { rename: { t: "b" } }]],
  [[{ chunk: 1 }, "flat"]],
  [[{ chunk: 2 }, { map: "value" }, { explode: null }]],
  [[{ chunk: 1 }, "flat", { filter: "b is not null" }]],
  [[{ concat: { with: [] } }]],
  [[{ union: { with: [] } }]],
  [[{ derive: { i: "row_number() over ()" } }, "shuffle", { sort: "i" }, { drop: "i" }]],
  [[{ validate: { rules: { any: "true" }, unique: "b" } }]],
  [[{ join: { with: [{ b: "none" }], on: "b", how: "anti" } }]],
  [[{ merge: { with: [], by: "b" } }]],
  [[{ slice: { start: -2 } }]],
];

describe.each(KEEPERS)("%j", (steps) => {
  test("keeps CSV cells", async () => expect(await runText(steps, csv(CELLS), "csv")).toBe(CELLS));
  test("keeps JSON values", async () =>
    expect(await runText(steps, file("in.ndjson", DOCUMENTS), "ndjson")).toBe(DOCUMENTS));
  test("gives the same JSON for CSV as no steps do", async () => {
    expect(await runItems(steps, csv(CELLS))).toEqual(await runItems([], csv(CELLS)));
  });
});

test("select * keeps each cell's spelling", async () => {
  expect(await runText([{ sql: "select * from input;" }], csv(CELLS), "csv")).toBe(CELLS);
  const dated = "d,x\n25/02/2026,1.50\n01/01/2026,2\n";
  expect(await runText([{ sql: "select d, x, x * 2 as y from input order by d" }], csv(dated), "csv")).toBe(
    "d,x,y\n01/01/2026,2,4\n25/02/2026,1.50,3\n",
  );
});

test("keys and picked values keep their spelling in a group", async () => {
  const steps = [{ group: { by: "k", aggregate: { first: "first(x)", sum: "sum(x)" } } }];
  expect(await runText(steps, csv("k,x\n1.50,2.10\n1.5,3\n"), "csv")).toBe("k,first,sum\n1.50,2.10,5.1\n");
});

test("dates still sort as dates after an item step", async () => {
  const input = csv("d\n02/03/2026\n25/02/2026\n");
  expect(await runText([{ chunk: 1 }, "flat", { sort: "d" }], input, "csv")).toBe("d\n25/02/2026\n02/03/2026\n");
  await expect(runItems([{ chunk: 1 }, "flat", { sort: "d" }], csv("d\n02/03/2026\n04/02/2026\n"))).rejects.toThrow(
    /dateFormat/,
  );
});

test("a stray among numbers sorts after them, with a warning", async () => {
  const { items, report } = await runFull([{ sort: "x" }, { map: "x" }], csv("x\n10\n9\nabout 3\n"));
  expect(items).toEqual(["9", "10", "about 3"]);
  expect(report.warnings).toMatchObject([
    { code: "sorted-as-text", message: expect.stringContaining('line 4 holds "about 3"') },
  ]);
});

test("markers are null to steps and in JSON, and keep their spelling in CSV", async () => {
  const input = csv("k,x\na,NA\nb,2\nc,-\nd,1\n");
  expect(await runText([{ sort: "x" }], input, "csv")).toBe("k,x\nd,1\nb,2\na,NA\nc,-\n");
  expect(await runItems([{ filter: "x is null" }, { map: "x" }], input)).toEqual([null, null]);
});

test("items that are not records are written back as themselves", async () => {
  const items = [1, "a", [2], null, { value: 3 }, { k: 4 }];
  expect(await runItems([{ filter: "true" }], items)).toEqual(items);
  expect(await runItems([{ derive: { value: "value * 2" } }], [1, 2])).toEqual([2, 4]);
  expect(await runItems([{ derive: { twice: "value * 2" } }], [1])).toEqual([{ value: 1, twice: 2 }]);
  expect(await runText([], [1, { k: 4 }], "csv")).toBe("k,value\n,1\n4,\n");
});

test("a row whose only cell is empty is still a row in CSV", async () => {
  expect(await runText([], [{ a: null }, { a: "x" }], "csv")).toBe('a\n""\nx\n');
});

test("a header with no rows stays", async () => {
  expect(await runText([{ sort: "a" }, { derive: { c: "a + b" } }], csv("a,b\n"), "csv")).toBe("a,b,c\n");
});

test("formulas are escaped in headers and cells unless told not to", async () => {
  const input = [{ "=h": "-2+3", b: "-", c: "-5", d: "+1 (555) 010-9999", e: "\tx", f: "+cmd" }];
  const { text, report } = await runFull([], input, { to: "csv" });
  expect(text).toBe("'=h,b,c,d,e,f\n'-2+3,-,-5,+1 (555) 010-9999,'\tx,'+cmd\n");
  expect(report.warnings.map(({ code }) => code)).toEqual(["formula-escaped"]);
  expect(await runText({ steps: [], output: { escapeFormulas: false } }, csv("a\n=1\n"), "csv")).toBe("a\n=1\n");
});

test("a reject names its line, step, reason and item", async () => {
  const { rejects, report } = await runFull(
    [{ sort: "id" }, { cast: { qty: "integer" } }],
    csv('id,qty\n"b\nb",1\n\na,1.5\n'),
  );
  expect(rejects).toEqual([
    { line: 5, step: "cast", reason: "qty: 1.5 is not an integer", fields: ["qty"], item: { id: "a", qty: 1.5 } },
  ]);
  expect(report).toMatchObject({ version: 1, status: "partial", rows: { in: 2, out: 1, rejected: 1, skipped: 1 } });
});

describe("Parquet", () => {
  const TYPED = `select 1::tinyint as tiny, 9007199254740993::bigint as big, 1.50::decimal(9,2) as money, 0.1::double as ratio,
    date '2026-03-04' as day, timestamp '2026-03-04 05:06:07' as moment, [1, 2]::integer[] as list, {a: 'x'} as record, true as flag`;

  test("keeps its types through a run", async () => {
    const first = file("a.parquet", (await runFull([{ sql: TYPED }], [1], { to: "parquet" })).bytes);
    const second = file("b", (await runFull([{ sort: "big" }, "distinct", "shuffle"], first, { to: "parquet" })).bytes);
    const types = [{ sql: "select typeof(columns(*)) from input" }];
    expect(await runItems(types, second)).toEqual(await runItems(types, first));
    expect(Object.values((await runItems(types, second))[0]).slice(0, 6)).toEqual([
      "TINYINT",
      "BIGINT",
      "DECIMAL(9,2)",
      "DOUBLE",
      "DATE",
      "TIMESTAMP",
    ]);
    expect(await runText([], second, "csv")).toBe(
      'tiny,big,money,ratio,day,moment,list,record,flag\n1,9007199254740993,1.50,0.1,2026-03-04,2026-03-04T05:06:07,"[1,2]","{""a"":""x""}",true\n',
    );
  });

  test("holds any JSON without changing a value", async () => {
    const text = '{"n":12345678901234567890123,"mix":1,"o":{"k":[null]},"l":["a"]}\n{"n":1,"mix":"1","o":{},"l":[]}\n';
    const { bytes } = await runFull([], file("in.ndjson", text), { to: "parquet" });
    expect(await runText([], file("x.parquet", bytes), "ndjson")).toBe(text);
  });

  test("a cut file fails", async () => {
    const { bytes } = await runFull([], [{ a: 1 }], { to: "parquet" });
    await expect(runItems([], file("x.parquet", bytes.subarray(0, -9)))).rejects.toThrow(/Parquet/);
  });
});
