// An upload from end to end, on the local stack.
import { strictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { download, upload as store } from "../../lib/storage/transfer.ts";
import { bundledWorker } from "../../local/bundled-worker.ts";
import { startStack } from "../../local/stack.ts";
import { benchPath, orders } from "./data.ts";
import { STEPS, storeRecipe } from "./events.ts";
import { inTurn, type Measured, shown, sluice, table, timeCall, timeProcess, times } from "./measure.ts";

export async function upload(): Promise<void> {
  let finished = (): void => undefined;
  const stack = await startStack({ worker: await bundledWorker(), logLevel: "SILENT", onEvent: () => finished() });
  try {
    await storeRecipe(stack.bucket);
    const input = orders("csv");
    const output = benchPath("out.csv");
    const key = "inbox/bench/orders.csv";
    const throughStack = (): Promise<unknown> =>
      Promise.all([new Promise<void>((resolve) => (finished = resolve)), store(stack.bucket, input, key, "text/csv")]);
    const transfers = async (): Promise<void> => {
      await store(stack.bucket, input, "data/orders.csv", "text/csv");
      await download(stack.bucket, { key: "data/orders.csv" }, benchPath("copy.csv"));
    };
    const contenders = [
      () => timeCall(throughStack),
      () => timeProcess(sluice(STEPS, input, output)),
      () => timeCall(transfers),
    ];
    const [own, line, bare] = (await inTurn(contenders)) as [Measured, Measured, Measured];
    strictEqual(
      String((await stack.bucket.read("outbox/bench/orders.csv/result.csv"))?.content),
      readFileSync(output, "utf8"),
    );
    const row = table("From the start of a 150 MB upload to its report: filter, group and sort", [
      "Local stack",
      "Command line",
      "Bare upload and download",
      "Ratio",
    ]);
    row([
      `${own.seconds.toFixed(2)} s`,
      shown(line),
      `${bare.seconds.toFixed(2)} s`,
      times(own.seconds / (line.seconds + bare.seconds)),
    ]);
  } finally {
    await stack.stop();
  }
}
