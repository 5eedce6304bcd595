import type { WarningCode } from "../values/problems/codes.ts";
import type { Details } from "../values/problems/problem.ts";
import type { Text } from "../values/problems/text.ts";
import type { Reject } from "../values/report.ts";
import type { ByteRange } from "./byte-range.ts";

/** What a reader or writer may ask of the run. */
export interface FormatContext {
  /** A new path inside the run's folder. */
  tempPath(extension: string): string;
  /** The same code and message is reported once. */
  warn(code: WarningCode, text: Text, details?: Details): void;
  /** Throws once there are more than `maxRejects`. */
  reject(reject: Reject): void;
  /** Throws past the deadline or the memory budget. Cheap enough to call for each row. */
  tick(): void;
  /** What JavaScript may hold and what the whole run may, for a reader that works on other threads. */
  readonly budget?: { readonly heapBytes: number; readonly memoryMb?: number };
  /** Whether a query is likely to read this field, so that a reader can prepare it on its way. It is only a hint. */
  readonly expects?: (field: string) => boolean;
  /** Set when a delimited file is the head and one byte range of a larger one. */
  readonly range?: ByteRange;
  /** Set when a file is some lines of a larger one, which is known to be NDJSON. */
  readonly areLines?: boolean;
}
