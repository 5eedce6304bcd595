import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { connect } from "../../lib/engine/database/duckdb.ts";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { csv, runFull, runItems } from "../support/run.ts";

const withSecret = (check) =>
  inTempFolder((folder) => {
    writeFileSync(join(folder, "secret.csv"), "word\nswordfish\n");
    return check(join(folder, "secret.csv"), folder);
  });

test.each([
  (path) => `select * from read_text('${path}')`,
  (path) => `select * from '${path}'`,
  (path) => `select * from glob('${path}')`,
  (path) => `select * from query('select * from read_csv(''${path}'')')`,
  (path) => `copy (select 1) to '${path}'`,
  (path) => `select 1; attach '${path}'`,
  () => "select getenv('PATH')",
  () => "select current_setting('secret_directory')",
  () => "select * from pg_catalog.pg_settings",
  () => "set enable_external_access = true",
])("a query reaches no file, variable or setting (%#)", (query) =>
  withSecret(async (path) => {
    const { report, text } = await runFull([{ sql: query(path) }], [1]);
    expect([report.status, text]).toEqual(["failed", undefined]);
    expect(report.error.message).toMatch(/step 1 \(sql\)/);
    expect(report.error.message).not.toContain("swordfish");
  }),
);

test("DuckDB itself refuses what lies outside its folder, and any change of settings", () =>
  withSecret((path) =>
    inTempFolder(async (folder) => {
      const { connection, close } = await connect(folder, 256);
      await connection.run(`copy (select 1) to '${folder}/own.csv'`);
      await expect(connection.run(`select * from read_text('${path}')`)).rejects.toThrow(/Permission/);
      await expect(
        connection.run(`select * from read_text('${folder}/../${path.split("/").slice(-2).join("/")}')`),
      ).rejects.toThrow(/Permission/);
      await expect(connection.run("set enable_external_access = true")).rejects.toThrow(/locked/);
      close();
    }),
  ));

test("names and values that look like SQL are only data", async () => {
  const name = `a"); drop table input; --'`;
  const rows = [{ [name]: "it's", _hole0_: 1 }];
  expect(await runItems([{ sort: name }, { group: { by: [name, "_hole0_"] } }, { drop: "count" }], rows)).toEqual(rows);
});

test.each([
  ["a query", [{ sql: "select count(*) from range(1000000000000) where hash(range) = 7" }]],
  ["an item step", [{ range: 900_000_000 }, { chunk: 1000 }, { slice: -1 }]],
])("%s is stopped at the deadline", async (_, steps) => {
  const { report } = await runFull(steps, [1], { deadline: Date.now() + 300 });
  expect(report).toMatchObject({ status: "failed", error: { code: "deadline" } });
});

test("a step that holds more than the budget fails with a way out", async () => {
  const { report } = await runFull([{ range: 50_000_000 }, { chunk: 50_000_000 }], undefined, { memoryMb: 128 });
  expect(report.error.message).toMatch(/step 2 \(chunk\).*SLUICE_MEMORY_MB/);
});

test("the same bytes come out at any thread count and memory size", async () => {
  const rows = Array.from({ length: 150_000 }, (_, index) => `${(index * 7919) % 1000},${index % 7},r${index}`);
  const input = csv(`k,j,name\n${rows.join("\n")}\n`);
  const steps = [
    {
      join: {
        with: [
          { j: 1, w: "a" },
          { j: 1, w: "b" },
        ],
        on: "j",
        how: "left",
      },
    },
    { distinct: ["k", "j", "w"] },
    { sort: "-j" },
    { group: { by: "k", aggregate: { names: "list(name)", last: "last(w)" } } },
    "shuffle",
  ];
  const [small, large] = [
    await runFull({ steps, seed: 1 }, input, { memoryMb: 300 }),
    await runFull({ steps, seed: 1 }, input, { memoryMb: 4000 }),
  ];
  expect(small.items).toHaveLength(1000);
  expect(small.text).toBe(large.text);
});
