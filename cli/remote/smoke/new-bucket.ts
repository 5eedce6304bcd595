// A smoke test follows a deploy, when a new bucket may still deny having an object. These wait for it.
import { Api } from "../client/api.ts";
import { Refusal } from "../client/refusal.ts";
import { getFile } from "../client/transfer.ts";
import { type Patience, until } from "../client/wait.ts";

const WAITING_FOR = "an object that S3 denies having, as a new bucket may for 15 minutes. Try --timeout 1200";

export class PatientApi extends Api {
  readonly #patience: Patience;

  constructor({ address, signer }: Api, patience: Patience) {
    super(new URL(address), signer);
    this.#patience = patience;
  }

  override request(method: string, route: string, body?: Uint8Array | object): Promise<Response> {
    return until(WAITING_FOR, this.#patience, () =>
      super.request(method, route, body).catch((error: unknown) => {
        if (error instanceof Refusal && error.code === "not-ready") return undefined;
        throw error;
      }),
    );
  }
}

export async function getWhenVisible(link: string, path: string, patience: Patience): Promise<void> {
  await until(WAITING_FOR, patience, () =>
    getFile(link, path).catch((error: unknown) => {
      if (error instanceof Refusal && error.status === 404) return undefined;
      throw error;
    }),
  );
}
