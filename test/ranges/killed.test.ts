// The batch function's workers as processes, killed outright while a file's ranges are run.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { familyOf } from "../../scripts/runtime/processes.ts";
import { useStack } from "../support/aws.ts";
import { worker } from "../support/functions.ts";
import { settingsFrom } from "../support/property.ts";
import { chooser, DATA, fileOf, recipeOf } from "./files.ts";
import { essenceOf, isPartNote, runWhole, storedIn } from "./support.ts";

const local = useStack({ partMb: 0.006, worker });

/** Only this test's own children. One may end by itself meanwhile. */
function killBatchWorkers() {
  let killed = 0;
  for (const pid of familyOf(process.pid)) {
    try {
      const isWorker = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0").includes("batch");
      if (isWorker && process.kill(pid, "SIGKILL")) killed++;
    } catch (error) {
      if (error.code !== "ENOENT" && error.code !== "ESRCH") throw error;
    }
  }
  return killed;
}

const { seed, numRuns } = settingsFrom(12)(1);

test.runIf(process.platform === "linux").each(Array.from({ length: numRuns }, (_, run) => seed + run))(
  "a file in ranges gives what a single run gives, for seed %i",
  async (own) => {
    const choose = chooser(own);
    const given = { ...fileOf(choose), recipe: recipeOf(choose), data: DATA };
    await local.put("data/lands.csv", DATA["lands.csv"]);
    await local.recipe(`r${own}`, given.recipe);
    // All that are at work die at once: first as one is about to store its note, and then at any later request.
    let killed = 0;
    let left;
    local.fault = (call, request) => {
      const isDue = left === undefined ? isPartNote(call, request) : call.caller === "batch" && --left === 0;
      if (!isDue) return false;
      left ??= 1 + choose.below(25);
      killed += killBatchWorkers();
      request.socket.destroy();
      return true;
    };
    await local.upload(`r${own}/${given.name}`, given.content);
    local.fault = undefined;
    const whole = essenceOf(await runWhole(given));
    expect(essenceOf(await storedIn(local, `outbox/r${own}/${given.name}/`))).toEqual(whole);
    if (!whole.error) expect(killed).toBeGreaterThan(0);
  },
);
