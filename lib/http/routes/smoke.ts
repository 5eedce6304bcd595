import * as z from "zod";
import { removeSmokeTraces } from "../../jobs/smoke-traces.ts";
import { predicate } from "../../steps/option-errors.ts";
import { SMOKE_ID } from "../../storage/smoke-keys.ts";
import { json } from "../reply.ts";
import { route } from "../route.ts";

export const deleteSmoke = route(
  {
    key: "DELETE /smoke/{id}",
    operation: "removeSmokeTest",
    summary: "Remove the recipes, inputs, results and history of one smoke test.",
    params: z.object({ id: z.string().regex(SMOKE_ID, predicate("is not a smoke test's id")) }),
    answers: { 200: { description: "How many objects were removed.", schema: z.object({ removed: z.int() }) } },
  },
  async (invocation, { params }) => json(200, { removed: await removeSmokeTraces(invocation, params.id) }),
);
