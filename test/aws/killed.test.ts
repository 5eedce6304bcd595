// The upload function as a process, killed outright at random points. faults.test.ts covers S3's faults and races.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { variablesFor } from "../../local/functions.ts";
import { familyOf } from "../../scripts/runtime/processes.ts";
import { messageFor, useStack } from "../support/aws.ts";
import { task } from "../support/functions.ts";

const KILLS = Number(process.env.SLUICE_KILLS ?? 10);
/** About as many as one upload makes. */
const REQUESTS = 16;

const RUNTIME = `
  const { handler } = await import("./upload.mjs");
  const context = { awsRequestId: "1", getRemainingTimeInMillis: () => 900000 };
  process.on("message", async (event) => process.send(await handler(event, context)));
  process.send("ready");`;

const local = useStack({ poll: false, logLevel: "SILENT" });

let seed = 20_261_219;
const below = (count) => (seed = (seed * 48_271) % 2_147_483_647) % count;

async function startFunction() {
  const env = { ...variablesFor(local.s3Url, "upload"), ...local.environment };
  const stdio = ["ignore", "inherit", "inherit", "ipc"];
  const runtime = spawn(process.execPath, ["--input-type=module", "-e", RUNTIME], { cwd: task, env, stdio });
  onTestFinished(() => void runtime.kill("SIGKILL"));
  await once(runtime, "message");
  return runtime;
}

const CONTENTS = [
  (n) => ({ content: `n\n${n}\n`, files: { "result.csv": `n\n${n}\n` } }),
  (n) => ({
    content: `{"n":${n}}\n{"do":"reject"}\n`,
    files: { "rejects.ndjson": "reject", "result.ndjson": `{"n":${n}}\n` },
  }),
];

test.runIf(process.platform === "linux")(
  `after ${KILLS} kills, each upload has its own files and event`,
  async () => {
    await local.recipe("vet", { steps: ["vet"] });
    const killed = { function: 0, worker: 0 };
    let runtime = await startFunction();

    for (let n = 0; killed.function + killed.worker < KILLS; n++) {
      // Each overwrites the one before, whose files must go.
      const { content, files } = CONTENTS[n % 2](n);
      const key = "inbox/vet/same";
      const event = { Records: [messageFor({ key, eTag: await local.put(key, content), sequencer: `${n + 1}` })] };
      const victim = below(2) ? "function" : "worker";
      const [, workerPid] = familyOf(runtime.pid);
      const kill = () => {
        killed[victim]++;
        for (const pid of victim === "function" ? [runtime.pid, workerPid] : [workerPid]) process.kill(pid, "SIGKILL");
      };
      // Before a request is served, or after it has had its effect and before the function hears so.
      let left = 1 + below(REQUESTS);
      const isBefore = below(2) === 0;
      local.fault = (_, request, response) => {
        if (--left !== 0) return false;
        if (isBefore) kill();
        else response.end = () => (kill(), request.socket.destroy());
        return isBefore;
      };
      local.events.length = 0;

      for (let reply; reply?.batchItemFailures?.length !== 0;) {
        runtime.send(event);
        const stop = new AbortController();
        [reply] = await Promise.race(["message", "exit"].map((name) => once(runtime, name, stop)));
        stop.abort();
        if (reply === null) runtime = await startFunction();
      }
      local.fault = undefined;

      expect(await local.names("outbox/vet/same/")).toEqual([...Object.keys(files), "report.json"].sort());
      for (const [name, text] of Object.entries(files))
        expect(await local.text(`outbox/vet/same/${name}`)).toContain(text);
      expect((await local.json("outbox/vet/same/report.json")).source.sequencer).toBe(`${n + 1}`);
      expect(local.events).toContainEqual(expect.objectContaining({ source: key, status: n % 2 ? "partial" : "ok" }));
    }
    expect(Math.min(killed.function, killed.worker)).toBeGreaterThan(0);
  },
  120_000 + 3000 * KILLS,
);
