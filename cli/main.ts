#!/usr/bin/env node
import module from "node:module";
import { extname } from "node:path";
import { needsSupervisor, supervise } from "./watched.ts";

const words = process.argv.slice(2);

if (needsSupervisor(words)) {
  const worker = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
  process.exitCode = await supervise(worker, words).catch((error: Error) => {
    console.error(`sluice: ${error.message}`);
    return 1;
  });
} else {
  // The cache covers only what is loaded after this call. Node 20 has none.
  module.enableCompileCache?.();
  await import("./program.ts");
}
