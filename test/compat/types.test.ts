// A program that compiled against a release still compiles. programs/ has one for each release.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../local/service.ts";
import { releases } from "./releases.ts";

const PROGRAMS = join(import.meta.dirname, "programs");

test("the program of each release type-checks", () => {
  expect(readdirSync(PROGRAMS)).toEqual(expect.arrayContaining(releases.map(({ commit }) => `${commit}.ts`)));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "-p", PROGRAMS], { encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
