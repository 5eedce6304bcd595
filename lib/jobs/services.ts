// lib/jobs takes work from stored input to stored result. upload/, batch/ and schedule/ each serve a trigger, run/ holds
// what they share, history/ what has run, and clients/ reaches AWS. This file names everything outside the process that
// a function uses.
import type { S3ClientConfig } from "@aws-sdk/client-s3";
import type { Step } from "../steps/step.ts";
import type { Bucket } from "../storage/bucket.ts";
import type { Guard } from "../watch/guard.ts";
import type { Telemetry } from "./telemetry.ts";

export interface Services {
  readonly bucket: Bucket;
  /** The user's own steps. */
  readonly steps: readonly Step[];
  /** The folder that holds the runs' temporary folders, and nothing else. */
  readonly scratch: string;
  readonly telemetry: Telemetry;
  /** A file of more than `fromBytes` is cut into ranges of `partBytes`. */
  readonly cutting: { readonly fromBytes: number; readonly partBytes: number };
  putEvent(type: string, detail: object): Promise<void>;
  /** Start the batch state machine, unless it has been started for this job. */
  startExecution(id: string): Promise<void>;
  /** Abort a job's execution, if it has one that is running. */
  stopExecution(id: string, error: string): Promise<void>;
  /** Put a message in the upload queue. */
  queueUpload(body: string): Promise<void>;
  /** Send a message to the `notify` address, if the stack has one. */
  readonly notify?: (subject: string, text: string) => Promise<void>;
  /** Have the upload queue offer a message again after this long. */
  retryMessage(receiptHandle: string, seconds: number): Promise<void>;
  /** Put an upload's message in the dead-letter queue, from where it can be redriven. */
  keepDeadLetter(body: string): Promise<void>;
}

/** One call of a function. */
export interface Invocation extends Services {
  /** When work must stop for there to be time to store a report, in milliseconds since 1970. */
  readonly deadline: number;
  readonly guard: Guard;
}

export type Environment = Readonly<Record<string, string | undefined>>;
export type Connection = Pick<S3ClientConfig, "region" | "credentials" | "maxAttempts"> & { endpoint?: string };
