// `sluice ui`: the playground and the console, in front of a stack that is elsewhere or of one that it starts.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { HOST, listen } from "../../local/loopback.ts";
import { type PageFiles, pagesFrom } from "../../local/pages.ts";
import { usageError } from "../exit.ts";
import { importFile } from "../import-file.ts";
import { ownSteps } from "../recipe-source.ts";
import { apiAddress, type ApiFlags, givenAddress, isLoopback } from "../remote/client/address.ts";
import { connect } from "../remote/client/api.ts";
import { storedNames } from "../remote/folder/stored.ts";
import { createRelay } from "./relay.ts";

interface UiFlags extends ApiFlags {
  readonly port: number;
  readonly s3Port?: number;
  readonly local?: boolean;
  readonly examples: boolean;
  readonly config?: string;
}

const LAST_PORT = 65_535;

/** scripts/bundle-local.ts puts these beside the command line's own bundle. */
const built = (path: string): URL => new URL(`../${path}`, import.meta.url);
const files: PageFiles = (name) => readFileSync(built(`playground/${name}`), "utf8");

/** A SLUICE_API that names this very port was set for the local stack. */
function isForLocalStack(flags: UiFlags): boolean {
  if (flags.local && flags.api) throw usageError("give --api or --local, not both");
  if (flags.local || givenAddress(flags) === undefined) return true;
  const address = apiAddress(flags);
  const isThisPort = isLoopback(address) && address.port === String(flags.port);
  if (isThisPort && flags.api) throw usageError(`the stack is on port ${flags.port}. Give --port for another`);
  return isThisPort;
}

async function serveLocalStack({ port, s3Port, examples, config }: UiFlags): Promise<void> {
  // Loaded here first, so that a fault in it is told at once.
  await ownSteps(config);
  if (config) process.env.SLUICE_CONFIG = resolve(config);
  const { serveStack } = (await importFile(built("local/serve.js"))) as typeof import("../../local/serve.ts");
  await serveStack({ port, s3Port, examples, files, worker: built("local/worker.js") });
}

async function serveConsole(flags: UiFlags): Promise<void> {
  if (flags.config)
    throw usageError("--config is for a local stack. A deployment has the steps that it was built with");
  const api = await connect(flags);
  // A wrong address or stale credentials are better told here than on the page.
  await storedNames(api);
  const pages = pagesFrom(files, () => ({ stack: api.address, inputs: [] }));
  const port = await listen(createRelay(api, pages), flags.port);
  console.log(`Sluice is serving ${api.address}, with your credentials, to this machine.
  Console     http://${HOST}:${port}/console
  Playground  http://${HOST}:${port}/`);
}

export async function uiCommand(flags: UiFlags): Promise<void> {
  const isPort = (port = 0): boolean => port >= 0 && port <= LAST_PORT;
  if (!isPort(flags.port) || !isPort(flags.s3Port)) throw usageError(`a port is a number from 0 to ${LAST_PORT}`);
  await (isForLocalStack(flags) ? serveLocalStack(flags) : serveConsole(flags)).catch(
    (error: { code?: string; port?: number }) => {
      if (error.code !== "EADDRINUSE") throw error;
      throw usageError(
        `port ${error.port} is in use. Give ${error.port === flags.port ? "--port" : "--s3-port"} another`,
      );
    },
  );
}
