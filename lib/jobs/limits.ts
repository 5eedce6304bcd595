import { limits } from "../values/limits.ts";

/** The fixed limits of the AWS side. docs/http.md and docs/operating.md describe them. */
export const cloudLimits = {
  /** Lambda returns 6 MB, and base64 takes a third more than the bytes. */
  replyBytes: 4 * 1024 ** 2,
  /** Unless `SLUICE_PART_MB` gives both: the size past which a file is cut into ranges, and that of a range. */
  cutting: { fromBytes: 2e9, partBytes: 256 * 1024 ** 2 },
  /** A file up to this size is run whole if it cannot run in ranges. */
  wholeFileBytes: limits.inputBytes,
  jobFiles: 250_000,
  /** The state machine's `TimeoutSeconds`. */
  jobSeconds: 86_400,
  /** After this long with no report, the API calls an upload overdue. */
  pendingHours: 24,
  /** Of one recipe. Later ticks take up the rest of a backlog. */
  slotsATick: 10,
  /** Requests that one invocation has open at once; the SDK has 50 sockets. */
  parallelRequests: 32,
} as const;
