// Fetching what a run made, and ending the command as `sluice run` would.
import { mkdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { outputFormatOfName, extensionOf, type Written } from "../../lib/formats/media.ts";
import type { Ended } from "../../lib/http/replies.ts";
import { isRejectsName, REJECTS, SPLIT } from "../../lib/storage/keys.ts";
import { SluiceError } from "../../lib/values/errors.ts";
import { removeOnExit } from "../../lib/watch/janitor.ts";
import { usageError } from "../exit.ts";
import { checkDestination, deliver, isS3 } from "../files.ts";
import { progressBar } from "../progress.ts";
import { endWith, rejectsFormatOf, say } from "../tell.ts";
import { getFile } from "./client/transfer.ts";

export interface Destinations {
  readonly output?: string;
  readonly report?: string;
  readonly rejects?: string;
}

const ANY_TYPE = "application/octet-stream";

export function checkDestinations({ output, report, rejects }: Destinations): void {
  if (output) checkDestination(output, true);
  for (const address of [report, rejects]) if (address) checkDestination(address);
}

function isFolder(address: string): boolean {
  return address.endsWith("/") || (statSync(address, { throwIfNoEntry: false })?.isDirectory() ?? false);
}

function inside(folder: string, name: string): string {
  if (!isS3(folder)) mkdirSync(folder, { recursive: true });
  return `${folder.replace(/\/$/, "")}/${basename(name)}`;
}

/** The stack has written the result, so a file's name cannot choose its format. */
function placeFor(name: string, output: string): string {
  if (isFolder(output)) return inside(output, name);
  const named = output.includes(".") ? outputFormatOfName(output) : undefined;
  if (named === undefined || name.endsWith(`.${extensionOf(named)}`)) return output;
  throw usageError(
    `the run's file is ${name}, so it was not written as ${output}. Give -o a name with the same ending, ` +
      "or set output.format in the recipe. `sluice runs` has the run.",
  );
}

/** Downloads the run's files into `folder`, and holds each to the report. */
function fetcher({ report }: Ended, folder: string): (name: string, link: string) => Promise<string> {
  const etags = new Map(report.outputs.map(({ name, etag }) => [name, etag]));
  return async (name, link) => {
    const path = join(folder, basename(name));
    const bar = progressBar(process.stderr);
    const etag = await getFile(link, path, (fraction) => bar.show(`fetching ${name}`, fraction)).finally(bar.clear);
    if (etag !== etags.get(name)) throw new SluiceError("input-changed", `a later run has replaced ${name}`);
    return path;
  };
}

async function collectResult(ended: Ended, output: string, folder: string): Promise<void> {
  const { links, report } = ended;
  const fetch = fetcher(ended, folder);
  if (links.files && (output === "-" || !isFolder(output))) {
    throw usageError(
      "the result is split into several files. Give a folder, as in -o out/. `sluice runs` has the run.",
    );
  }
  for (const [name, link] of Object.entries(links.files ?? {})) {
    await deliver(await fetch(SPLIT + name, link), inside(output, name), ANY_TYPE);
  }
  const name = report.outputs.find((file) => !isRejectsName(file.name))?.name;
  if (links.result === undefined || name === undefined) return;
  const place = placeFor(name, output);
  await deliver(await fetch(name, links.result), place, ANY_TYPE);
}

/** The run's rejects to mend, if they are in the format that `--rejects` names. */
async function rejectsTableOf(
  ended: Ended,
  { rejects = "" }: Destinations,
  folder: string,
): Promise<Written | undefined> {
  const format = rejectsFormatOf(rejects);
  const name = ended.report.outputs.find((file) => file.name === `rejects.${format}`)?.name;
  const link = ended.links.rejectsTable;
  if (format === undefined || name === undefined || link === undefined) return undefined;
  return { format, gzip: false, path: await fetcher(ended, folder)(name, link) };
}

/** With no `output`, the result stays in the bucket. */
export function collect(ended: Ended, flags: Destinations): Promise<void> {
  const { report, links } = ended;
  return inTempFolder(async (folder) => {
    removeOnExit(folder);
    const rejectsPath = links.rejects && (await fetcher(ended, folder)(REJECTS, links.rejects));
    for (const { key, error } of report.failures ?? []) say(`left out: ${key}: ${error?.message}`);
    await endWith({ report, rejectsPath, rejectsTable: await rejectsTableOf(ended, flags, folder) }, flags, folder);
    if (flags.output) await collectResult(ended, flags.output, folder);
  });
}
