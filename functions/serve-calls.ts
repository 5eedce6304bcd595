import { createServices } from "../lib/jobs/clients/connect.ts";
import type { Step } from "../lib/steps/step.ts";
import { serve } from "../lib/watch/worker.ts";
import type { Call } from "./call.ts";
import { perform } from "./perform.ts";
import { RECIPE_WORK, type RecipeFunction } from "./work.ts";

/** Make this process the worker of the function that its argument names. */
export async function serveCalls(steps: readonly Step[]): Promise<void> {
  const work = await RECIPE_WORK[process.argv[2] as RecipeFunction]();
  const services = createServices(process.env, steps);
  serve((call: Call, guard) => {
    if (call.traceId) process.env._X_AMZN_TRACE_ID = call.traceId;
    return perform(work, services, call, guard);
  });
}
