// What `npm run dev` and `npm start` share: the stack with the examples in it.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Bucket } from "../lib/storage/bucket.ts";
import { dataKey, recipeKey } from "../lib/storage/keys.ts";
import { SluiceError } from "../lib/values/errors.ts";
import { bundledWorker } from "./bundled-worker.ts";
import { ROOT } from "./service.ts";
import { type Stack, type StackOptions, startStack } from "./stack.ts";

export const EXAMPLES = join(ROOT, "examples");

/** Each examples/<name>/recipe.yaml becomes the recipe <name>, and its second collections go under data/. */
async function loadExamples(bucket: Bucket): Promise<void> {
  for (const name of readdirSync(EXAMPLES).filter((entry) => existsSync(join(EXAMPLES, entry, "recipe.yaml")))) {
    for (const file of readdirSync(join(EXAMPLES, name), { withFileTypes: true })) {
      if (!file.isFile() || /^(input|expected|README)\./.test(file.name)) continue;
      const key = file.name === "recipe.yaml" ? recipeKey(name) : dataKey(file.name);
      await bucket.write(key, readFileSync(join(EXAMPLES, name, file.name)), "application/octet-stream");
    }
  }
}

function quit(message: string): never {
  console.error(`sluice: ${message}`);
  process.exit(2);
}

function portFrom(variable: string, fallback: number): number {
  const given = process.env[variable] || String(fallback);
  if (/^\d+$/.test(given) && Number(given) < 65_536) return Number(given);
  return quit(`${variable} is "${given}"; it must be a port number`);
}

/** `PORT` and `S3_PORT` override the ports in `options`. */
export async function launch(options: StackOptions): Promise<Stack> {
  const ports = { port: portFrom("PORT", options.port ?? 0), s3Port: portFrom("S3_PORT", options.s3Port ?? 0) };
  const stack = await startStack({ worker: await bundledWorker(), ...options, ...ports }).catch(
    (error: { code?: string; port?: number }) => {
      if (error instanceof SluiceError) return quit(error.message);
      if (error.code !== "EADDRINUSE") throw error;
      return quit(`port ${error.port} is in use. Set ${error.port === ports.s3Port ? "S3_PORT" : "PORT"} to another.`);
    },
  );
  process.on("exit", () => rmSync(stack.environment.SLUICE_SCRATCH as string, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit());
  await loadExamples(stack.bucket);
  return stack;
}
