// The local stack for a person to use: `sluice ui` and `npm run dev`.
import "./node-20.ts";
import { Cron } from "croner";
import type { RunEvent } from "../lib/jobs/run/event.ts";
import { removeOnExit } from "../lib/watch/janitor.ts";
import { exampleInputs, loadExamples } from "./examples.ts";
import { type PageFiles, pagesFrom } from "./pages.ts";
import { type Stack, type StackOptions, startStack } from "./stack.ts";

export interface ServeOptions extends StackOptions {
  readonly files?: PageFiles;
  /** False leaves the bucket empty. */
  readonly examples?: boolean;
}

/** The stack with its pages and the examples' recipes. */
export async function furnishedStack({ files, examples = true, ...options }: ServeOptions): Promise<Stack> {
  const pages = files && pagesFrom(files, () => ({ inputs: examples ? exampleInputs() : [] }));
  const stack = await startStack({ pages, ...options });
  removeOnExit(stack.environment.SLUICE_SCRATCH as string);
  if (examples) await loadExamples(stack.bucket);
  return stack;
}

function printRun({ run, trigger, recipe = "(inline)", status, errorCode, rows, reportKey = "" }: RunEvent): void {
  if (run === undefined) return;
  console.log(`${trigger} ${recipe}: ${status} (${errorCode ?? `${rows.in} in, ${rows.out} out`}) ${reportKey}`);
}

/** It runs, and ticks, until this process is stopped. */
export async function serveStack(options: ServeOptions): Promise<void> {
  // It is about later versions of the SDK, and this one is bundled.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
  const stack = await furnishedStack({ onEvent: printRun, ...options });
  // A tick that fails has logged why, and the next one takes over.
  new Cron("* * * * *", { catch: true }, async () => void (await stack.tick()));
  console.log(`A local Sluice stack is running. Nothing is kept once it stops.
  Playground  ${stack.apiUrl}/
  Console     ${stack.apiUrl}/console
  S3          ${stack.s3Url}, bucket ${stack.bucket.name}, any credentials
For push, send and runs, in another terminal:
  export SLUICE_API=${stack.apiUrl}`);
}
