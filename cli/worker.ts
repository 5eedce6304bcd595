// The command line, under a supervisor.
import { serve } from "../lib/watch/worker.ts";
import { runProgram } from "./program.ts";
import { watch } from "./watched.ts";

serve(async (_, guard) => {
  watch.guard = guard;
  await runProgram();
  return process.exitCode ?? 0;
});
