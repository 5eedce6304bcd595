// cli/remote holds the commands that work on a stack, deployed or local. They use only its HTTP API, through this class.
import { setTimeout as sleep } from "node:timers/promises";
import { SluiceError } from "../../../lib/values/errors.ts";
import { apiAddress, type ApiFlags } from "./address.ts";
import { Refusal, refusalOf, unreachable } from "./refusal.ts";
import { type Signer, signerFor, type Unsigned } from "./signer.ts";

/** API Gateway gives up after 30 seconds. */
const PATIENCE_MS = 60_000;
const RETRY_PAUSES_MS = [250, 1000, 3000];

type Content = Partial<Pick<Unsigned, "headers" | "body">>;

/** In a query that is signed, a space is `%20` and only letters, digits and `-._~` stand for themselves. */
function strictlyEncoded(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

function contentOf(body: Uint8Array | object | undefined): Content {
  if (body === undefined) return {};
  // As a text type, API Gateway would replace the bytes that are not UTF-8.
  if (body instanceof Uint8Array) return { headers: { "content-type": "application/octet-stream" }, body };
  return { headers: { "content-type": "application/json" }, body: Buffer.from(JSON.stringify(body)) };
}

/** A throttled request was never begun, but a POST that failed otherwise may have done its work. */
function mayRepeat(method: string, error: unknown): boolean {
  if (error instanceof Refusal && error.status === 429) return true;
  const mayPass = error instanceof Refusal ? error.status >= 500 : (error as SluiceError).code === "unreachable";
  return mayPass && method !== "POST";
}

export class Api {
  /** Without a last slash. */
  readonly address: string;
  readonly signer: Signer;

  constructor(address: URL, signer: Signer) {
    this.address = address.origin + address.pathname.replace(/\/+$/, "");
    this.signer = signer;
  }

  /** One signed request, whatever its answer. A redirect is not followed, as that would pass the signature on. */
  async fetch(method: string, route: string, { headers = {}, body }: Content = {}): Promise<Response> {
    const url = new URL(this.address + route);
    url.search = [...url.searchParams].map((pair) => pair.map(strictlyEncoded).join("=")).join("&");
    const signed = await this.signer.sign({ method, url, headers, body });
    const signal = AbortSignal.timeout(PATIENCE_MS);
    return fetch(url, { method, headers: signed, body, redirect: "manual", signal }).catch((error: unknown) => {
      throw unreachable(url, error);
    });
  }

  /** Throws a `Refusal` unless the answer is a success. */
  async request(method: string, route: string, body?: Uint8Array | object): Promise<Response> {
    for (let attempt = 0; ; attempt++) {
      try {
        const response = await this.fetch(method, route, contentOf(body));
        if (response.ok) return response;
        throw await refusalOf(response, `${method} ${route}`, this.signer.kind);
      } catch (error) {
        const pause = RETRY_PAUSES_MS[attempt];
        if (pause === undefined || !mayRepeat(method, error)) throw error;
        await sleep(pause);
      }
    }
  }

  async json<Reply>(method: string, route: string, body?: Uint8Array | object): Promise<Reply> {
    const response = await this.request(method, route, body);
    return (await response.json().catch((cause: unknown) => {
      const message = `${this.address} did not answer ${method} ${route} with JSON. Check that it is a Sluice API.`;
      throw new SluiceError("refused", message, { cause });
    })) as Reply;
  }
}

export async function connect(flags: ApiFlags): Promise<Api> {
  const address = apiAddress(flags);
  return new Api(address, await signerFor(address, flags.region));
}

/** For `.catch`, where Sluice's own 404 is an answer. */
export function unlessAbsent(error: unknown): undefined {
  if (error instanceof Refusal && error.status === 404 && error.code !== "refused") return undefined;
  throw error;
}
