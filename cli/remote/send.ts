// `sluice send` and `sluice rerun`: start a run on the stack, wait for it, and fetch its result.
import { basename } from "node:path";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { outboxRoute, uploadAt } from "../../lib/http/paths.ts";
import type { Ended, OpenedRun, OutboxState, Ticket } from "../../lib/http/replies.ts";
import { isPlainPath } from "../../lib/storage/keys.ts";
import { SluiceError } from "../../lib/values/errors.ts";
import { removeOnExit } from "../../lib/watch/janitor.ts";
import { usageError } from "../exit.ts";
import { fetchFile } from "../files.ts";
import { progressBar } from "../progress.ts";
import { say } from "../tell.ts";
import type { ApiFlags } from "./client/address.ts";
import { type Api, connect, unlessAbsent } from "./client/api.ts";
import { putFile } from "./client/transfer.ts";
import { jobEnded, type Patience, uploadEnded } from "./client/wait.ts";
import { checkDestinations, collect, type Destinations } from "./collect.ts";
import { openRun } from "./runs.ts";

interface SendFlags extends ApiFlags, Destinations {
  readonly path?: string;
  readonly wait: boolean;
  readonly timeout?: number;
}

interface Upload {
  readonly recipe: string;
  readonly path: string;
}

/** A run that is under way. */
type Pending = (patience: Patience) => Promise<Ended>;

const shellWord = (word: string): string => (/^[\w./@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

async function finish(pending: Pending, flags: SendFlags, upload?: Upload): Promise<void> {
  if (!flags.wait) return;
  const bar = progressBar(process.stderr);
  const deadline = Date.now() + 1000 * (flags.timeout ?? Infinity);
  const ended = await pending({ deadline, onWait: bar.show })
    .catch((error: SluiceError) => {
      if (error.code !== "timed-out") throw error;
      throw new SluiceError(error.code, `${error.message}. The run goes on, and \`sluice runs\` will show it.`);
    })
    .finally(bar.clear);
  await collect(ended, { ...flags, output: flags.output ?? "-" });
  if (ended.report.error && upload) {
    const endOfFlags = upload.path.startsWith("-") ? "-- " : "";
    const rerun = `sluice rerun ${upload.recipe} ${endOfFlags}${shellWord(upload.path)}`;
    say(`If the file is at fault, send a good one. If the recipe is, mend and push it, then: ${rerun}`);
  }
}

/**
 * A bucket without versions cannot tell the same bytes from the upload before until S3's event has come, and gives that
 * one's report meanwhile. So the outbox is read before the upload, and what it held is not believed after.
 */
async function send(api: Api, upload: Upload, file: string): Promise<Pending> {
  const { url, key, outbox } = await api.json<Ticket>("POST", "/uploads", upload);
  const before = await api.json<OutboxState>("GET", outbox).catch(unlessAbsent);
  const bar = progressBar(process.stderr);
  const etag = await putFile(url, file, (fraction) => bar.show("sending", fraction)).finally(bar.clear);
  say(`sent to ${key}`);
  // An earlier run that was still going would end with a report that cannot be told from this one's.
  if (before && before.report === undefined) await api.json("POST", "/reruns", upload);
  const isStale = (report: Ended["report"]): boolean => JSON.stringify(report) === JSON.stringify(before?.report);
  return async (patience) => {
    const ended = await uploadEnded(api, outbox, patience, isStale);
    if ((ended.report.source?.etag ?? etag) === etag) return ended;
    throw new SluiceError("input-changed", `another upload has replaced ${key}. Give this one its own --path`);
  };
}

function checkFlags(flags: SendFlags): void {
  const isFetching = flags.output ?? flags.report ?? flags.rejects;
  if (!flags.wait && isFetching)
    throw usageError("with --no-wait nothing is fetched, so give no -o, --report or --rejects");
  checkDestinations(flags);
}

export async function sendCommand(recipe: string, address: string, flags: SendFlags): Promise<void> {
  checkFlags(flags);
  if (/\.(ya?ml|json)$/i.test(recipe)) {
    throw usageError(`give a stored recipe's name, not a file. \`sluice push ${recipe}\` stores that one`);
  }
  if (address === "-" && flags.path === undefined) throw usageError("give standard input a name with --path");
  const path = flags.path ?? basename(address);
  if (!isPlainPath(path)) {
    const rule = 'no backslash, and no empty, "." or ".." part';
    throw usageError(`${JSON.stringify(path)} cannot be a path in the inbox. Give a --path with ${rule}`);
  }
  const api = await connect(flags);
  await inTempFolder(async (folder) => {
    removeOnExit(folder);
    const file = await fetchFile(address, folder);
    const upload = { recipe, path };
    await finish(await send(api, upload, file.path), flags, upload);
  });
}

async function rerunUpload(api: Api, upload: Upload, flags: SendFlags): Promise<void> {
  const { key } = await api.json<Ticket>("POST", "/reruns", upload);
  say(`running ${key} again`);
  await finish((patience) => uploadEnded(api, outboxRoute(upload.recipe, upload.path), patience), flags, upload);
}

async function rerunJob(api: Api, { recipe, source, mode }: OpenedRun, flags: SendFlags): Promise<void> {
  const { id } = await api.json<{ id: string }>("POST", "/jobs", { recipe, source, mode });
  say(`started job ${id}, over all of ${source}`);
  await finish((patience) => jobEnded(api, id, patience), flags);
}

export async function rerunCommand(first: string, path: string | undefined, flags: SendFlags): Promise<void> {
  checkFlags(flags);
  const api = await connect(flags);
  if (path !== undefined) return rerunUpload(api, { recipe: first, path }, flags);
  const run = await openRun(api, first);
  const upload = uploadAt(run.source);
  if (upload) return rerunUpload(api, upload, flags);
  if (run.mode && run.recipe) return rerunJob(api, run, flags);
  const reason = run.trigger === "http" ? "a request's data is not kept" : "it had no stored recipe";
  throw usageError(`run ${first} cannot be run again, as ${reason}`);
}
