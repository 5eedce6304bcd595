import { expect, test } from "vitest";
import { infer, run } from "../../lib/index.ts";
import { scratch } from "../support/cli.ts";

test("infer gives columns that all its files pass, and says where it chose", async () => {
  const files = [
    { name: "a.csv", content: "id;Price;null;ok;day\n1;1.234,50;5;TRUE;13.01.2026\n2;2;tbd;false;\n3;3;6;;\n" },
    { name: "b.json", content: '[{"ID": 4, "price": 1.5, "null": 7, "ok": true, "day": "2026-01-02", "tags": ["x"]}]' },
  ];
  const recipe = await infer({ files });
  expect(recipe).toContain(
    '  id: integer\n  Price: { type: number, decimal: "," }\n  # mostly numbers, but line 3 holds "tbd"',
  );
  expect(recipe).toContain('  ok: boolean\n  day: { type: date, format: "%d.%m.%Y" }\n');
  expect(recipe).toContain("  tags: { type: any, mayBeAbsent: true }\n");
  const { result, report } = await run(recipe, { files });
  expect(report.status).toBe("ok");
  expect(result.map(({ Price }) => Price)).toEqual([1234.5, 2, 3, 1.5]);
});

test("previous is read as the input is, and its bad rows are not rejects again", async () => {
  const recipe = {
    columns: { k: { type: "integer", aliases: "Key" } },
    steps: [{ except: { with: { previous: true } } }],
  };
  const { folder } = scratch({
    "w-9.csv": "Key\n1\nx\n",
    "w-10.csv": "k\n1\n2\n",
    "w-8.csv": "k\n2\n",
    "w-9b.txt": "k\n2\n",
  });
  const { result, report } = await run(recipe, { path: `${folder}/w-10.csv` });
  expect(result).toEqual([{ k: 2 }]);
  expect(report).toMatchObject({ status: "ok", collections: ["w-9.csv"], warnings: [{ code: "previous-rejects" }] });
  expect((await run(recipe, [{ k: 1 }])).report.warnings).toMatchObject([{ code: "no-previous" }]);
});

test("sluice test shows the cells that differ, and --update corrects the expected file", () => {
  const { sh } = scratch({
    "recipe.yaml": "steps: [{ except: { with: { previous: true } } }]",
    "input.csv": "k,n\na,1\nb,2.50\nc,3\nd,4\ne,5\n",
    "previous.csv": "k,n\ne,5\n",
    "expected.csv": "k,n\nb,2.50\nc,3.0\nd,4\n",
  });
  expect(sh("sluice test")).toMatchObject({
    status: 1,
    stdout: `FAILED .
  expected.csv: before row 1, not expected: k: "a", n: "1"
  expected.csv: row 2, n: expected "3.0", got "3"
0 passed, 1 failed
`,
  });
  expect(sh("sluice test --update >/dev/null && cat expected.csv").stdout).toBe("k,n\na,1\nb,2.50\nc,3\nd,4\n");
});
