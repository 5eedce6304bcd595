// The bucket's layout. Nothing else builds a key.
import { createHash } from "node:crypto";
import { SluiceError } from "../values/errors.ts";

export const RECIPES = "recipes/";
export const INBOX = "inbox/";
export const REPORT = "report.json";
export const REJECTS = "rejects.ndjson";
export const SCHEDULES = "state/schedules.json";

/** Short enough, and plain enough, for `<name>-<slot>` to name a Step Functions execution. */
export const RECIPE_NAME = /^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$/;
export const JOB_ID = /^[A-Za-z0-9][A-Za-z0-9_-]{0,79}$/;

const KEY_BYTES = 1024;
const LONGEST_OUTPUT = "result.parquet.gz";

export const recipeKey = (name: string): string => `${RECIPES}${name}.yaml`;
export const inboxKey = (name: string, path: string): string => `${INBOX}${name}/${path}`;
export const outboxFolder = (uploadKey: string): string => `outbox/${uploadKey.slice(INBOX.length)}/`;
export const rejectsName = (extension: string): string => `rejects.${extension}`;
export const resultName = (extension: string): string => `result.${extension}`;

export const jobFolder = (id: string): string => `jobs/${id}/`;
export const jobFilesFolder = (id: string): string => `${jobFolder(id)}files/`;
export const jobFileFolder = (id: string, path: string): string => `${jobFilesFolder(id)}${path}/`;
export const slotJobId = (name: string, slot: Date): string =>
  `${name}-${slot.toISOString().slice(0, 16).replace(/[-:]/g, "")}Z`;

/** Hashed, as an upload's key may already be as long as a key can be. */
export const claimKey = (uploadKey: string): string =>
  `state/uploads/${createHash("sha256").update(uploadKey).digest("hex")}.json`;
export const takenKey = (name: string): string => `state/taken/${name}.json`;

type WorkDocument = "job" | "files" | "groups" | "plan" | "types" | "cancel";

/** A lifecycle rule clears work/ away. */
export const workFolder = (id: string): string => `work/${id}/`;
export const workKey = (id: string, name: `${WorkDocument}.json`): string => workFolder(id) + name;
export const mapResultsPrefix = (id: string): string => `work/${id}/maps`;
export const replyKey = (id: string): string => `work/${id}/reply.json`;

export type PieceKind = "surveys" | "notes" | "parts" | "rejects" | "mend" | "outlines" | "bundles";

/** A folder holds one page of a listing, so that a big job's pieces can be counted side by side. */
export const PIECES_A_FOLDER = 1000;
export const pieceFolder = (id: string, kind: PieceKind, index: number): string =>
  `work/${id}/${kind}/${Math.floor(index / PIECES_A_FOLDER)}/`;
export const pieceKey = (id: string, kind: PieceKind, index: number): string => pieceFolder(id, kind, index) + index;

/** The partitions that are due in a pass of one of a job's phases. */
export const passKey = (id: string, phase: string, pass: number): string => `work/${id}/rounds/${phase}/${pass}.json`;
export const passRecordKey = (id: string, subject: string, pass: number | "end"): string =>
  `work/${id}/rounds/${subject}/${pass}.json`;
export const partitionKey = (id: string, subject: string, pass: number, name: string): string =>
  `work/${id}/rounds/${subject}/${pass}/${name}`;

export function recipeOfKey(key: string): string | undefined {
  return /^recipes\/([^/]+)\.yaml$/.exec(key)?.[1];
}

/** Undefined for a file that lies in the inbox itself. */
export function recipeOfUpload(uploadKey: string): string | undefined {
  return /^inbox\/([^/]+)\//.exec(uploadKey)?.[1];
}

export function fileNameOf(key: string): string {
  return key.slice(key.lastIndexOf("/") + 1);
}

export function isRejectsName(name: string): boolean {
  return /^rejects\.(ndjson|csv|xlsx)$/.test(name);
}

/** Whether a run could have written a file of this name. */
export function isOutputName(name: string): boolean {
  return name === REPORT || isRejectsName(name) || /^result\.[a-z]+(\.gz)?$/.test(name);
}

/** The folder, inside a run's own, of the files of a split result. */
export const SPLIT = "result/";

/** `<folder>result/` is also the folder of an upload called `result`, so a split file never takes one of its names. */
export const splitName = (file: string): string => `${SPLIT}${isOutputName(file) ? "~" : ""}${file}`;

/** The run's folder that a key lies in, and the file's name from there. */
export function outputAt(key: string): { folder: string; name: string } {
  const file = fileNameOf(key);
  const name = !isOutputName(file) && key.endsWith(`/${SPLIT}${file}`) ? SPLIT + file : file;
  return { folder: key.slice(0, -name.length), name };
}

/** Whether a file, by default any that a run writes, can have a key in this folder, given by its full key. */
export function fitsIn(folder: string, name = LONGEST_OUTPUT): boolean {
  return Buffer.byteLength(folder + name) <= KEY_BYTES;
}

export function keyTooLong(): SluiceError {
  return new SluiceError("key-too-long", `the result's key would be over ${KEY_BYTES} bytes. Use a shorter path.`);
}

/** A path that means the same in a key and in a URL, where `..` and doubled slashes get folded away. */
export function isPlainPath(path: string): boolean {
  return !/[\p{Cc}\p{Cs}\\]/u.test(path) && path.split("/").every((part) => !["", ".", ".."].includes(part));
}

/** The key of a second collection. A name cannot leave data/. */
export function dataKey(name: string): string {
  const path = name.replace(/^\.\//, "");
  if (isPlainPath(path) && fitsIn("data/", path)) return `data/${path}`;
  const message = `${JSON.stringify(name)} is not a path inside data/. Give a name such as "customers.csv".`;
  throw new SluiceError("missing-collection", message);
}
