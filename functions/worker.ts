// The process in which a function runs recipes. Its argument is the function's name.
import { createServices } from "../lib/jobs/clients/connect.ts";
import { serve } from "../lib/watch/worker.ts";
import { steps } from "../sluice.config.ts";
import type { Call } from "./call.ts";
import { perform } from "./perform.ts";
import { RECIPE_WORK, type RecipeFunction } from "./work.ts";

const work = await RECIPE_WORK[process.argv[2] as RecipeFunction]();
const services = createServices(process.env, steps);

serve((call: Call, guard) => {
  if (call.traceId) process.env._X_AMZN_TRACE_ID = call.traceId;
  return perform(work, services, call, guard);
});
