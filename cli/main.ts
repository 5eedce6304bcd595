#!/usr/bin/env node
import { extname } from "node:path";
import { needsSupervisor, supervise } from "./watched.ts";

async function main(words: readonly string[]): Promise<void> {
  if (!needsSupervisor(words)) return void (await import("./alone.ts"));
  const worker = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
  process.exitCode = await supervise(worker, words).catch((error: Error) => {
    console.error(`sluice: ${error.message}`);
    return 1;
  });
}

void main(process.argv.slice(2));
