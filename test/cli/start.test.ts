import { readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";

test("the code cache is made once, and again when it is damaged or old", () => {
  const { folder, sh } = scratch();
  const run = () => {
    const { stdout, stderr } = sh("NODE_COMPILE_CACHE=cache sluice run -s 'range: 1' --to lines");
    expect([stdout, stderr]).toEqual(["0\n1\n", ""]);
    const names = readdirSync(join(folder, "cache"), { recursive: true }).filter((name) => name.includes("sluice-"));
    expect(names).toHaveLength(1);
    const path = join(folder, "cache", names[0]);
    return { path, ...statSync(path) };
  };
  const first = run();
  expect(run().mtimeMs).toBe(first.mtimeMs);

  writeFileSync(first.path, "no code");
  expect(run().size).toBeGreaterThan(first.size / 2);

  utimesSync(first.path, 1, 1);
  expect(run().mtimeMs).toBeGreaterThan(first.mtimeMs);
});

test("a run needs no cache", () => {
  const { sh } = scratch({ file: "" });
  for (const setting of ["NODE_DISABLE_COMPILE_CACHE=1", "NODE_COMPILE_CACHE=file/cache"])
    expect(sh(`${setting} sluice run -s 'range: 1' --to lines`)).toMatchObject({ stdout: "0\n1\n", status: 0 });
});
