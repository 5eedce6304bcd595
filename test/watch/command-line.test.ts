// Native code and long steps, held to the command line's limits.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cli.ts";

const reportIn = (folder) => JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));

test("--timeout stops native code that cannot be interrupted", () => {
  const pair = `${"abc".repeat(1000)},${"bca".repeat(1000)}\n`;
  const { sh, folder } = scratch({ "pairs.csv": `a,b\n${pair.repeat(2000)}` });
  const ran = sh("cat pairs.csv | sluice run -s 'derive: {d: \"levenshtein(a, b)\"}' --timeout 1 --report report.json");
  expect(ran).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("did not finish in the time") });
  expect(reportIn(folder).error.code).toBe("deadline");
  expect(reportIn(folder).durationMs).toBeLessThan(1000 + 2000);
});

test("--timeout stops a module of steps that never loads", () => {
  const { sh, folder } = scratch({ "own.mjs": "for (;;);\nexport const steps = [];\n" });
  expect(sh("sluice run --config own.mjs -s 'range: 1' --timeout 1 --report report.json").status).toBe(1);
  expect(reportIn(folder).error.code).toBe("deadline");
});

test("what such a module logs stays out of the result", () => {
  const { sh } = scratch({ "own.mjs": 'console.log("hello");\nexport const steps = [];\n' });
  expect(sh("sluice run --config own.mjs -s 'range: 1' --to lines")).toMatchObject({
    stdout: "0\n1\n",
    stderr: "hello\n",
  });
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  test("memory that DuckDB does not count is held to the budget", () => {
    const { sh, folder } = scratch({ "n.csv": "n\n1\n" });
    const step = `derive: {size: \\"strlen(repeat(repeat('x', 1000), n * 1000000))\\"}`;
    // The kernel's own record of the largest child's peak.
    const peak =
      "import resource, subprocess, sys; subprocess.call(sys.argv[1:]); print(resource.getrusage(-1).ru_maxrss)";
    const hasPython = sh("command -v python3").status === 0;
    const measured = hasPython ? `python3 -c '${peak}'` : "";
    const ran = sh(`SLUICE_MEMORY_MB=512 ${measured} sluice run -s "${step}" n.csv --report report.json`);
    expect(reportIn(folder).error).toMatchObject({ code: "out-of-memory", message: expect.stringContaining("512 MB") });
    if (hasPython) expect(Number(ran.stdout) / 1024).toBeLessThan(1.1 * 512 - 20);
  });

  test("a supervised run keeps its pipes, open files and exit status", () => {
    const { sh } = scratch({ "a.csv": "n\n2\nx\n" });
    const ran = sh(
      "sluice run -s 'cast: {n: integer}' <(cat a.csv) --report /dev/fd/3 3>report.json; echo $?; cat report.json",
    );
    expect(ran.stdout).toMatch(/^n\n2\n3\n.*"status": "partial"/s);
  });

  test("a worker does not outlive a supervisor that is killed", () => {
    const { sh } = scratch();
    const ran = sh(`
      mkdir tmp
      TMPDIR=tmp NODE_DISABLE_COMPILE_CACHE=1 sluice run -s 'range: 900000000' -o out.json --timeout 100 &
      until ls tmp/sluice*/*/* >/dev/null 2>&1; do sleep 0.05; done
      kill -9 $!
      for _ in $(seq 200); do [ -z "$(ls tmp)" ] && break; sleep 0.05; done
      ls -A . tmp`);
    expect(ran.stdout).toBe(".:\ntmp\n\ntmp:\n");
  });

  test("with no limit given, a shell holds the run to the machine's budget", () => {
    const { sh } = scratch({
      // A machine of 8 GB as the run starts, which has shrunk by the time that the watch is set.
      "small.cjs": `let asked = 0; require("os").totalmem = () => (asked++ ? 400 : 8000) * 2 ** 20;
        process.constrainedMemory = () => 0; require("module").syncBuiltinESMExports();`,
      "n.csv": "n\n1\n",
    });
    const step = `derive: {size: \\"strlen(repeat(repeat('x', 1000), n * 2000000))\\"}`;
    const ran = sh(`NODE_OPTIONS='-r ./small.cjs' sluice run -s "${step}" n.csv; echo $?`);
    expect(ran).toMatchObject({ stdout: "137\n", stderr: expect.stringContaining("more than the 300 MB") });
  });
});
