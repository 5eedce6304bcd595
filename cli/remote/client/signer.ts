// Who a request is from: a bearer token, or AWS Signature Version 4 with the usual credentials.
import { createHash, createHmac, type Hash, type Hmac } from "node:crypto";
import { SignatureV4 } from "@smithy/signature-v4";
import { messageOf, SluiceError } from "../../../lib/values/errors.ts";
import { usageError } from "../../exit.ts";
import { isLoopback } from "./address.ts";

type Headers = Readonly<Record<string, string>>;

export interface Unsigned {
  readonly method: string;
  readonly url: URL;
  readonly headers: Headers;
  readonly body?: Uint8Array;
}

export interface Signer {
  readonly kind: "token" | "signature" | "none";
  /** Gives all of the request's headers. */
  sign(request: Unsigned): Promise<Headers>;
}

const NO_CREDENTIALS = "Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; for auth=jwt, SLUICE_TOKEN.";

/** Node's hash, in the shape that the signer asks for. */
class Sha256 {
  readonly #hash: Hash | Hmac;

  constructor(secret?: unknown) {
    this.#hash = secret ? createHmac("sha256", secret as Uint8Array) : createHash("sha256");
  }

  update(data: unknown): void {
    this.#hash.update(data as Uint8Array);
  }

  async digest(): Promise<Uint8Array> {
    return this.#hash.digest();
  }
}

/** API Gateway's own host names hold the region, and a custom domain does not. */
function regionOf(api: URL, given: string | undefined): string {
  const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  const inHost = /\.execute-api\.([a-z0-9-]+)\./.exec(api.hostname)?.[1];
  const region = given || inHost || AWS_REGION || AWS_DEFAULT_REGION;
  if (region) return region;
  if (isLoopback(api)) return "us-east-1";
  throw usageError(`the region of ${api.host} is not known. Give --region, or set AWS_REGION`);
}

function queryOf({ searchParams }: URL): Record<string, string[]> {
  return Object.fromEntries([...searchParams.keys()].map((name) => [name, searchParams.getAll(name)]));
}

async function awsSigner(region: string): Promise<Signer> {
  const { defaultProvider } = await import("@aws-sdk/credential-provider-node");
  // It keeps what it finds, and renews that when it expires.
  const provider = defaultProvider({ clientConfig: { region } });
  const credentials = (): ReturnType<typeof provider> =>
    provider().catch((cause: unknown) => {
      throw new SluiceError("no-credentials", `no AWS credentials (${messageOf(cause)}). ${NO_CREDENTIALS}`, { cause });
    });
  await credentials();
  const signature = new SignatureV4({
    service: "execute-api",
    region,
    credentials,
    sha256: Sha256,
    applyChecksum: false,
  });
  return {
    kind: "signature",
    async sign({ method, url, headers, body }) {
      const { protocol, hostname, host, pathname: path } = url;
      const request = { method, protocol, hostname, path, query: queryOf(url), headers: { ...headers, host }, body };
      return (await signature.sign(request)).headers;
    },
  };
}

function tokenSigner(token: string): Signer {
  if (!/^[!-~]+$/.test(token)) throw usageError('SLUICE_TOKEN must be the token alone, without "Bearer" or spaces');
  return { kind: "token", sign: async ({ headers }) => ({ ...headers, authorization: `Bearer ${token}` }) };
}

const UNSIGNED: Signer = { kind: "none", sign: async ({ headers }) => headers };

/** The local stack needs no credentials, so none are looked for unless the environment names some. */
export async function signerFor(api: URL, region?: string): Promise<Signer> {
  const { SLUICE_TOKEN, AWS_ACCESS_KEY_ID, AWS_PROFILE } = process.env;
  if (SLUICE_TOKEN) return tokenSigner(SLUICE_TOKEN.trim());
  if (!isLoopback(api)) return awsSigner(regionOf(api, region));
  if (!AWS_ACCESS_KEY_ID && !AWS_PROFILE) return UNSIGNED;
  return awsSigner(regionOf(api, region)).catch(() => UNSIGNED);
}
