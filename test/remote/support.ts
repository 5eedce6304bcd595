// The remote commands, in this process, with none of the machine's own AWS settings in reach.
import { createServer } from "node:http";
import { devNull } from "node:os";
import { buffer } from "node:stream/consumers";
import { afterEach, beforeEach, onTestFinished, vi } from "vitest";
import { close, listen } from "../../local/loopback.ts";

export const KEYS = {
  accessKeyId: "AKIDUSER",
  secretAccessKey: "user/secret+key",
  sessionToken: "user/session+token==",
};

export function useOwnEnvironment() {
  beforeEach(() => {
    for (const name of Object.keys(process.env))
      if (/^(AWS_|SLUICE_(API|TOKEN))/.test(name)) vi.stubEnv(name, undefined);
    vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
    vi.stubEnv("AWS_ENDPOINT_URL", "http://127.0.0.1:9");
    vi.stubEnv("AWS_CONFIG_FILE", devNull);
    vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", devNull);
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
    process.exitCode = undefined;
  });
}

export function giveKeys() {
  vi.stubEnv("AWS_ACCESS_KEY_ID", KEYS.accessKeyId);
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", KEYS.secretAccessKey);
  vi.stubEnv("AWS_SESSION_TOKEN", KEYS.sessionToken);
}

export async function served(server) {
  const port = await listen(server, 0);
  onTestFinished(() => close(server));
  return `http://127.0.0.1:${port}`;
}

/** A server that keeps each request as it arrived. */
export async function recorder(answer = (response) => response.end("{}")) {
  const requests = [];
  const url = await served(
    createServer(async (request, response) => {
      requests.push({
        method: request.method,
        path: request.url,
        headers: request.headers,
        body: await buffer(request),
      });
      answer(response, requests.length);
    }),
  );
  return { url, requests };
}
