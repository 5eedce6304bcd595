import { usageError } from "../../exit.ts";

export interface ApiFlags {
  readonly api?: string;
  readonly region?: string;
}

const NO_API =
  "give the stack's address with --api <url>, or set SLUICE_API. " +
  "`sluice ui` starts a local stack, and `serverless info` prints a deployment's address.";

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function givenAddress({ api }: ApiFlags): string | undefined {
  return api ?? (process.env.SLUICE_API || undefined);
}

export function apiAddress(flags: ApiFlags): URL {
  const given = givenAddress(flags);
  if (given === undefined) throw usageError(NO_API);
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.search || url.username) {
    const example = "https://abc123.execute-api.eu-west-1.amazonaws.com or http://127.0.0.1:3000";
    throw usageError(`${JSON.stringify(given)} is not an API's address, such as ${example}`);
  }
  if (url.protocol === "http:" && !isLoopback(url)) {
    throw usageError(`${given} would get credentials and data unencrypted. Use https://`);
  }
  return url;
}
