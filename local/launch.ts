// The stack from a checkout's source, for `npm run dev` and `npm start`.
import { SluiceError } from "../lib/values/errors.ts";
import { bundledWorker } from "./bundled-worker.ts";
import type { ServeOptions } from "./serve.ts";

function quit(message: string): never {
  console.error(`sluice: ${message}`);
  process.exit(2);
}

function portFrom(variable: string, fallback: number): number {
  const given = process.env[variable] || String(fallback);
  if (/^\d+$/.test(given) && Number(given) < 65_536) return Number(given);
  return quit(`${variable} is "${given}"; it must be a port number`);
}

/** `PORT` and `S3_PORT` override the ports in `options`. */
export async function launch<Started>(
  start: (options: ServeOptions) => Promise<Started>,
  options: ServeOptions = {},
): Promise<Started> {
  const ports = { port: portFrom("PORT", options.port ?? 0), s3Port: portFrom("S3_PORT", options.s3Port ?? 0) };
  return start({ worker: await bundledWorker(), ...options, ...ports }).catch(
    (error: { code?: string; port?: number }) => {
      if (error instanceof SluiceError) return quit(error.message);
      if (error.code !== "EADDRINUSE") throw error;
      return quit(`port ${error.port} is in use. Set ${error.port === ports.s3Port ? "S3_PORT" : "PORT"} to another.`);
    },
  );
}
