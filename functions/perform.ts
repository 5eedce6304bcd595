// A call, served in the process that does the work.
import { createServices } from "../lib/jobs/clients/connect.ts";
import type { Invocation, Services } from "../lib/jobs/services.ts";
import { faultOf } from "../lib/jobs/telemetry.ts";
import { type Guard, UNGUARDED } from "../lib/watch/guard.ts";
import { type Call, callOf, type Handler } from "./call.ts";

export type Work = (invocation: Invocation, event: never) => Promise<unknown>;

export function perform(work: Work, services: Services, call: Call, watch: Guard): Promise<unknown> {
  const { event, context, deadline } = call;
  services.telemetry.begin(context);
  const guard: Guard = { ...watch, run: (label, guarded) => watch.run(label, guarded, deadline) };
  return work({ ...services, deadline, guard }, event as never).catch((error: unknown) => {
    services.telemetry.fault("the invocation failed", error);
    // Lambda logs whatever is thrown, cause and all, and a message may quote a cell.
    const { name } = faultOf(error);
    throw Object.assign(new Error(`${name}; see the log of request ${context.awsRequestId}`), { name });
  });
}

/** A handler that works in its own process, unwatched. By default its services are the environment's. */
export function unwatched(work: Work, given?: Services): Handler {
  let services = given;
  return async (event, context) =>
    perform(work, (services ??= createServices(process.env, [])), callOf(event, context), UNGUARDED);
}
