// Sluice's own JSON objects in the bucket. They never hold a user's items, so plain JSON functions serve.
import { type Bucket, type Expected, NotYetVisible, WriteConflict } from "./bucket.ts";

export interface Document {
  readonly version: 1;
}

const MOST_ATTEMPTS = 10;

export async function readDocument<Value extends Document>(
  bucket: Bucket,
  key: string,
): Promise<{ value: Value; etag: string } | undefined> {
  const found = await bucket.read(key);
  if (found === undefined) return undefined;
  const value = JSON.parse(found.content.toString()) as Value;
  if (value.version !== 1) throw new Error(`${key} was written by a later version of Sluice`);
  return { value, etag: found.etag };
}

/** A document that an earlier stage is certain to have written. */
export async function requireDocument<Value extends Document>(bucket: Bucket, key: string): Promise<Value> {
  const found = await readDocument<Value>(bucket, key);
  if (found === undefined) throw new NotYetVisible(key);
  return found.value;
}

/** For a document whose absence decides something. A 404 may be false in a new bucket, so a listing must confirm it. */
export async function documentIfAny<Value extends Document>(bucket: Bucket, key: string): Promise<Value | undefined> {
  const found = await readDocument<Value>(bucket, key);
  if (found === undefined && (await bucket.find(key))) throw new NotYetVisible(key);
  return found?.value;
}

export function writeDocument<Value extends Document>(
  bucket: Bucket,
  key: string,
  value: Value,
  expected?: Expected,
): Promise<string> {
  return bucket.write(key, JSON.stringify(value), "application/json", expected);
}

/** For `.catch`, where losing a race to write is no fault. */
export function ignoreConflict(error: unknown): undefined {
  if (!(error instanceof WriteConflict)) throw error;
  return undefined;
}

/** Compare and swap. `change` may be called several times, and gives back its argument to leave the document be. */
export async function updateDocument<Value extends Document>(
  bucket: Bucket,
  key: string,
  change: (current: Value | undefined) => Value | Promise<Value>,
): Promise<{ value: Value; etag: string }> {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const current = await readDocument<Value>(bucket, key);
    const value = await change(current?.value);
    if (value === current?.value) return current;
    const etag = await writeDocument(bucket, key, value, current?.etag ?? null).catch(ignoreConflict);
    if (etag !== undefined) return { value, etag };
  }
  throw new WriteConflict(`${key} keeps changing`);
}
