// The stack's recipes and second collections.
import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { join } from "node:path";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { dataRoute } from "../../../lib/http/paths.ts";
import type { RecipeProblem } from "../../../lib/values/errors.ts";
import type { Warning } from "../../../lib/values/report.ts";
import { type Api, unlessAbsent } from "../client/api.ts";
import { getFile, type OnProgress, putFile } from "../client/transfer.ts";

export interface StoredFile {
  readonly bytes: number;
  readonly etag: string;
  readonly url: string;
}

export interface Verdict {
  readonly problems: readonly RecipeProblem[];
  readonly warnings: readonly Warning[];
  readonly collections?: readonly string[];
}

export async function storedNames(api: Api): Promise<string[]> {
  const { recipes } = await api.json<{ recipes: { name: string }[] }>("GET", "/recipes");
  return recipes.map(({ name }) => name);
}

export async function storedRecipe(api: Api, name: string): Promise<Buffer> {
  return Buffer.from(await (await api.request("GET", `/recipes/${encodeURIComponent(name)}`)).arrayBuffer());
}

/** The stack does the checking, as only it knows its own steps. */
export function verdictOn(api: Api, text: Buffer): Promise<Verdict> {
  return api.json("POST", "/check", text);
}

export function storedFile(api: Api, path: string): Promise<StoredFile | undefined> {
  return api.json<StoredFile>("GET", dataRoute(path)).catch(unlessAbsent);
}

/** The files under data/ that a path stands for, which may hold `*`. */
export async function storedPaths(api: Api, path: string): Promise<string[]> {
  if (!path.includes("*")) return (await storedFile(api, path)) ? [path] : [];
  return (await api.json<{ paths: string[] }>("GET", `/data?${new URLSearchParams({ like: path })}`)).paths;
}

export async function storeFile(api: Api, path: string, local: string, onProgress?: OnProgress): Promise<void> {
  const { url } = await api.json<{ url: string }>("POST", dataRoute(path));
  await putFile(url, local, onProgress);
}

async function md5Of(path: string): Promise<string> {
  const hash = createHash("md5");
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest("hex");
}

/** An ETag is the content's MD5, except under a KMS key or after an upload in parts. Then the bytes are compared. */
export async function hasSameContent(stored: StoredFile, local: string): Promise<boolean> {
  if (stored.bytes !== statSync(local).size) return false;
  const digest = await md5Of(local);
  if (digest === stored.etag) return true;
  return inTempFolder(async (folder) => {
    const copy = join(folder, "stored");
    await getFile(stored.url, copy);
    return digest === (await md5Of(copy));
  });
}
