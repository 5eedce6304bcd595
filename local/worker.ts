// The worker of `sluice ui`, whose own steps come from --config.
import { pathToFileURL } from "node:url";
import { serveCalls } from "../functions/serve-calls.ts";
import * as builtWith from "../sluice.config.ts";

const { SLUICE_CONFIG } = process.env;
const { steps } = SLUICE_CONFIG ? ((await import(pathToFileURL(SLUICE_CONFIG).href)) as typeof builtWith) : builtWith;

await serveCalls(steps);
