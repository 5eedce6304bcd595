// The handler of a function that runs recipes only watches. worker.ts does the work, in a process that can be killed.
import { defaultMemoryMb } from "../lib/watch/allowance.ts";
import { Supervisor } from "../lib/watch/supervisor.ts";
import { callOf, type Handler } from "./call.ts";
import type { RecipeFunction } from "./work.ts";

/** worker.ts, as aws/bundle.ts puts it beside this file. */
const WORKER = new URL("./worker.cjs", import.meta.url);

/** Waits for the worker to load, so that this falls in Lambda's init phase. */
export async function watched(name: RecipeFunction): Promise<Handler> {
  const supervisor = new Supervisor({
    script: WORKER,
    words: [name],
    memoryMb: defaultMemoryMb(),
    isRepeatable: true,
    endsWithSupervisor: true,
  });
  await supervisor.ready();
  return (event, context) => supervisor.serve(callOf(event, context));
}
