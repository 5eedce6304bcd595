import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { infer } from "../../lib/index.ts";
import { runFull } from "../support/run.ts";

const root = "../shared/corpora";
const all = existsSync(root)
  ? readdirSync(root, { recursive: true })
      .filter((name) => /\.csv$/i.test(name))
      .sort()
  : [];

/** All of them take minutes, so `EVERY_FILE=1` asks for that, and a spread of them is the default. */
const SAMPLE = 8;
const stride = process.env.EVERY_FILE ? 1 : Math.ceil(all.length / SAMPLE);
const names = all.filter((_, index) => index % stride === 0);

if (all.length === 0) test.skip("the CSV corpora are absent", () => undefined);

test.for(names)("%s passes its inferred columns with no further reject", async (name, { skip }) => {
  const input = { path: join(root, name) };
  const plain = (await runFull([], input, { to: "ndjson" })).report;
  if (plain.error) skip("Sluice does not read it");
  const { report } = await runFull(await infer(input), input, { to: "ndjson" });
  expect(report.error).toBeUndefined();
  expect(report.rows.in).toBe(plain.rows.in);
  expect(report.rows.rejected).toBeLessThanOrEqual(plain.rows.rejected);
  expect(report.warnings.map(({ code }) => code)).not.toContain("other-columns");
});
