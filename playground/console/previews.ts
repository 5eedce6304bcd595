// The start of a run's result and of its rejects. Either may be of any size, so only so much is fetched.
import { parseJson } from "../../lib/values/json-parse.ts";
import type { Reject } from "../../lib/values/report.ts";
import { readFile, transform } from "../page/api.ts";
import { dataView } from "../page/data-view.ts";
import { element } from "../page/dom.ts";
import { rejectsView } from "../page/rejects-view.ts";
import { count, quiet } from "./parts.ts";

const ROWS_SHOWN = 100;
const MOST_BYTES = 2 * 1024 ** 2;
const MOST_CHARACTERS = 20_000;

async function startOf(link: string): Promise<{ content: Blob; isWhole: boolean }> {
  const response = await fetch(link);
  if (!response.ok || !response.body) throw new Error(`the file could not be fetched (${response.status})`);
  const reader = response.body.getReader();
  const chunks: BlobPart[] = [];
  for (let bytes = 0; bytes <= MOST_BYTES;) {
    const { done, value } = await reader.read();
    if (done) return { content: new Blob(chunks), isWhole: true };
    chunks.push(value);
    bytes += value.length;
  }
  await reader.cancel();
  return { content: new Blob(chunks), isWhole: false };
}

function firstOf(shown: number, total: number): HTMLElement[] {
  return shown < total ? [quiet(`The first ${count(shown)} of ${count(total)} rows are shown.`)] : [];
}

export async function rejectsPreview(link: string, total: number): Promise<HTMLElement[]> {
  // What follows the last line feed is empty, or was cut.
  const lines = (await (await startOf(link)).content.text()).split("\n").slice(0, -1);
  const rejects = lines.slice(0, ROWS_SHOWN).map((line) => parseJson(line) as unknown as Reject);
  return [...firstOf(rejects.length, total), element("div", { id: "rejects" }, rejectsView(rejects))];
}

/** The stack reads the file back. Its table is believed only if that gave the run's own count of rows, with no doubt. */
async function tableOf(content: Blob, name: string, total: number): Promise<HTMLElement[] | undefined> {
  const file = await readFile(new File([content], name));
  // As numbers, a text file's cells would lose their spelling.
  const recipeText = /\.[ct]sv\b/.test(name) ? "{ input: { types: text }, steps: [] }" : "steps: []";
  const { result, report } = await transform({ recipeText, file, limit: ROWS_SHOWN });
  const isFaithful = report?.status === "ok" && report.rows.out === total && report.warnings.length === 0;
  if (result === undefined || !isFaithful) return undefined;
  const table = element(
    "div",
    { className: "scroll", tabIndex: 0, role: "group", ariaLabel: "The result's rows" },
    dataView(result),
  );
  return [...firstOf(result.length, total), table];
}

export async function resultPreview(link: string, name: string, total: number): Promise<HTMLElement[]> {
  const { content, isWhole } = await startOf(link);
  const isProse = /\.(md|txt)$/.test(name);
  const table = isWhole && !isProse ? await tableOf(content, name, total).catch(() => undefined) : undefined;
  if (table) return table;
  if (!/\.(csv|tsv|json|ndjson|md|txt)$/.test(name)) return [quiet("Download the file to see it.")];
  const text = await content.text();
  const start = element("pre", { className: "scroll", tabIndex: 0 }, text.slice(0, MOST_CHARACTERS));
  return text.length > MOST_CHARACTERS ? [quiet("The start of the file is shown."), start] : [start];
}
