// The worker's bundle, with a user's own steps that CommonJS cannot hold.
import { expect, test } from "vitest";
import { bundledWorker } from "../../local/bundled-worker.ts";
import { useStack } from "../support/aws.ts";

const CONFIG = `
  import * as z from "zod";
  import { itemStep } from "./lib/index.ts";
  const { EOL } = await import("node:os");
  const run = () => [EOL.length > 0];
  export const steps = [itemStep({ name: "late", summary: "", options: z.strictObject({}), examples: [], run })];`;

const config = { name: "config", load: { filter: { id: /sluice\.config\.ts$/ }, handler: () => CONFIG } };
const local = useStack({ worker: await bundledWorker([config]), poll: false });

test("sluice.config.ts may await at its top level", async () => {
  const { body } = await local.call("POST", "/transform", { recipe: { steps: ["late"] }, data: [1] });
  expect(body.result).toEqual([true]);
});
