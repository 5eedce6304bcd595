// The command line, under a supervisor.
import module from "node:module";
import { serve } from "../lib/watch/worker.ts";
import { watch } from "./watched.ts";

module.enableCompileCache?.();

serve(async (_, guard) => {
  watch.guard = guard;
  await import("./program.ts");
  return process.exitCode ?? 0;
});
