// What a supervisor and its worker say to each other.
import type { Stop } from "./guard.ts";

export interface Order<Request = unknown> {
  readonly request: Request;
  /** The work that earlier processes were killed for, by label. */
  readonly stops: readonly (readonly [string, Stop])[];
  readonly isReplay: boolean;
}

export type Answer =
  | { readonly kind: "reply"; readonly value: unknown }
  | { readonly kind: "fault"; readonly name: string; readonly message: string };

export type Word =
  | { readonly kind: "ready" }
  | { readonly kind: "begin"; readonly label: string; readonly deadline?: number; readonly residentMb: number }
  | { readonly kind: "end" }
  | Answer;
