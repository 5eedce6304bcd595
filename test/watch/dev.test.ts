// `npm run dev`, while an item step keeps a worker busy.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { residentMb } from "../../lib/watch/resident.ts";
import { ROOT } from "../../local/service.ts";
import { familyOf } from "../../scripts/runtime/processes.ts";
import { until } from "../support/aws.ts";

test.runIf(process.platform === "linux")("it goes on serving, and a signal ends it and its workers", async () => {
  const env = { ...process.env, PORT: "0", S3_PORT: "0" };
  const dev = spawn(process.execPath, ["local/dev.ts"], { cwd: ROOT, env, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void dev.kill("SIGKILL"));
  const [, api] = /SLUICE_API=(\S+)/.exec(await once(dev.stdout, "data"));

  const steps = [{ range: 900_000_000 }, { chunk: 1 }, { group: { aggregate: { n: "count(*)" } } }];
  const body = JSON.stringify({ recipe: { steps } });
  const long = fetch(`${api}/transform`, { method: "POST", body }).then(
    ({ status }) => status,
    () => "cut off",
  );
  await until(() =>
    expect(
      familyOf(dev.pid)
        .slice(1)
        .map(residentMb)
        .some((mb) => mb > 70),
    ).toBe(true),
  );
  expect(await Promise.race([long, fetch(`${api}/recipes`).then(({ ok }) => ok)])).toBe(true);

  const family = familyOf(dev.pid);
  dev.kill("SIGTERM");
  expect(await once(dev, "exit")).toEqual([null, "SIGTERM"]);
  expect(await long).toBe("cut off");
  await until(() => expect(family.filter((pid) => residentMb(pid) > 0)).toEqual([]));
});
