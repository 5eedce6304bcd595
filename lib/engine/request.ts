import type { OutputFormat, SplitInto, Written } from "../formats/media.ts";
import type { InputFile } from "../formats/source.ts";
import type { Partitions } from "../table/partitions/partitions.ts";
import type { Item } from "../values/item.ts";
import type { Reject, Report } from "../values/report.ts";

/** How the run of one partition coordinates with the others. */
export interface PartitionOfRun {
  /** Absent once the partitions' rows have been merged. */
  readonly partitions: Partitions | undefined;
  /** How many rows of the input the earlier partitions have. */
  readonly firstRow: number;
  /** Start the next turn. A single run would have made every partition's rejects so far before any that follow. */
  nextTurn(): void;
  /** Whether this partition is the one to report a reject. */
  admits(reject: Reject): boolean;
  /** The items that a step takes, counted on their way. */
  counting(label: string, items: Iterable<Item>): Iterable<Item>;
  /** How many items that step takes in the earlier partitions. */
  itemsBefore(label: string): number;
}

/** Where a run works and what it may use. */
export interface RunSetting {
  /** A folder for this run alone. DuckDB can reach nothing outside it. The caller removes it afterwards. */
  readonly folder: string;
  /** The local path of the second collection with this name. Throws a `SluiceError` when there is none. */
  readonly fetchCollection?: (name: string) => Promise<string>;
  /** The names of the files in a folder of second collections, which is empty or ends in a slash. */
  readonly listCollections?: (folder: string) => Promise<readonly string[]>;
  /** The file just before the input in its folder, if there is one. Absent when the input is in no folder. */
  readonly fetchPrevious?: () => Promise<InputFile | undefined>;
  /** The input's files, for a stage that is not given them. */
  readonly fetchInputs?: () => Promise<readonly InputFile[]>;
  /** It is one stage of a batch, which writes the rejects of all its stages as one table, and judges their warnings. */
  readonly isStage?: boolean;
  readonly partition?: PartitionOfRun;
  /** When to stop with a `failed` report, in milliseconds since 1970. */
  readonly deadline?: number;
  /** The whole process's budget. By default `SLUICE_MEMORY_MB`, the Lambda function's size, or the machine's. */
  readonly memoryMb?: number;
  /** Overrides the recipe's `output`. */
  readonly to?: OutputFormat;
  /** What `output.split` gives; one file by default. */
  readonly splitInto?: SplitInto;
  /** Told what the run is doing, and how far that has got (0 to 1) when it is known. */
  readonly onProgress?: (stage: string, fraction?: number) => void;
}

export interface RunRequest extends RunSetting {
  /** Files anywhere on this machine, read as one. A recipe that starts with a generator needs none. */
  readonly input?: InputFile | readonly InputFile[];
}

/** The paths are inside the run's folder. */
export interface Outcome {
  readonly report: Report;
  /** Absent when the run failed. */
  readonly result?: Written;
  /** NDJSON; present when rows were rejected, in a failed run too. */
  readonly rejectsPath?: string;
  /** The same rows as a file that can be corrected, under `output.rejects`. */
  readonly rejectsTable?: Written;
}
