// What a reply that is no success means to the user.
import { SluiceError } from "../../../lib/values/errors.ts";
import type { Signer } from "./signer.ts";

export class Refusal extends SluiceError {
  override name = "Refusal";
  readonly status: number;

  constructor(status: number, code: string, message: string) {
    super(code, message);
    this.status = status;
  }
}

const NOT_ALLOWED: Readonly<Record<Signer["kind"], string>> = {
  signature:
    "Check that your AWS credentials are current and of the stack's account, that they allow execute-api:Invoke, " +
    "and that this machine's clock is right. A stack with auth=jwt needs SLUICE_TOKEN.",
  token:
    "Check that SLUICE_TOKEN has not expired, and has the stack's issuer, audience and scopes. " +
    "A stack with auth=iam needs it unset.",
  none: "No credentials were sent. Set AWS_PROFILE or SLUICE_TOKEN.",
};

function adviceFor(status: number, kind: Signer["kind"]): string {
  if (status === 401 || status === 403) return NOT_ALLOWED[kind];
  if (status === 404) return "Check the address, and deploy again if the stack is older than this command.";
  if (status === 429) return "The API is throttling requests; see the parameters rateLimit and burstLimit.";
  return status >= 500 ? "The log of the stack's http function may say why." : "Check that this is a Sluice API.";
}

function fieldsOf(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}

/** Sluice's own problems have a `code`. Any other reply is API Gateway's, or a stranger's. */
export async function refusalOf(response: Response, request: string, kind: Signer["kind"]): Promise<Refusal> {
  const { status, statusText } = response;
  const { code, detail, requestId, message = statusText } = fieldsOf(await response.text());
  if (typeof code === "string" && typeof detail === "string") {
    const where = requestId ? ` The http function's log has it under request ${requestId}.` : "";
    return new Refusal(status, code, detail + where);
  }
  // A refused signature is quoted back in full on the later lines, session token and all.
  const said = String(message).split("\n")[0];
  return new Refusal(status, "refused", `${request} was answered with ${status} (${said}). ${adviceFor(status, kind)}`);
}

/** `fetch` says only "fetch failed", and keeps the reason in its cause. */
export function unreachable(url: URL, error: unknown): SluiceError {
  const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  const advice = url.protocol === "http:" ? "Is `sluice ui` running?" : "Check the address and the network.";
  const reason = typeof cause.code === "string" ? cause.code : cause.message;
  return new SluiceError("unreachable", `cannot reach ${url.origin} (${reason}). ${advice}`, { cause });
}
