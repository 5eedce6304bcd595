// One run: its report, warnings, rejects and result, and its recipe.
import type { Links } from "../../lib/http/links.ts";
import type { Ended, JobState, OpenedRun } from "../../lib/http/replies.ts";
import { messageOf } from "../../lib/values/errors.ts";
import { call } from "../page/api.ts";
import { element } from "../page/dom.ts";
import { recipeSection, runActions } from "./again.ts";
import { button, count, countsOf, quiet, section, sourceOf, statusOf, timeOf } from "./parts.ts";
import { hrefOf } from "./place.ts";
import { rejectsPreview, resultPreview } from "./previews.ts";

const NO_FILES = {
  replaced: "A later run of this upload has replaced this one's report and files.",
  none: "This run has no stored report or files: they went to its caller, or have expired.",
};

const anchor = (label: string, href: string): HTMLElement =>
  element("a", { href, download: "", target: "_blank" }, label);

function anchorsTo({ result, rejects, rejectsTable, report, files = {} }: Links): HTMLElement[] {
  const named = [
    ["result", result],
    ...Object.entries(files),
    ["rejects", rejects],
    ["rejects to mend", rejectsTable],
    ["report", report],
  ];
  return named.flatMap(([name = "", href]) => (href ? anchor(name, href) : []));
}

function facts(run: OpenedRun): HTMLElement {
  const { recipe, report, links } = run;
  const files = report?.files;
  const input = Object.entries(report?.input ?? {}).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  const rows = {
    Recipe: recipe ? element("a", { href: hrefOf({ recipe }) }, recipe) : "(inline)",
    Source: run.source,
    Job: run.mode && `${run.job}, mode ${run.mode}`,
    Finished: `${timeOf(run.finished)}, after ${(run.durationMs / 1000).toFixed(1)} s`,
    "Error code": run.errorCode,
    Rows: countsOf(run.rows),
    Files: files && `${count(files.ok)} ok, ${count(files.partial)} partial, ${count(files.failed)} failed`,
    "Read as": input.join(", "),
    Download: links && element("span", { className: "row" }, anchorsTo(links)),
  };
  const pairs = Object.entries(rows).filter(([, value]) => value);
  return element(
    "dl",
    {},
    pairs.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
  );
}

function reportSection(run: OpenedRun, left: AbortSignal): HTMLElement {
  const { report, files } = run;
  const whole = report && element("pre", { className: "scroll", tabIndex: 0 }, JSON.stringify(report, null, 2));
  return element(
    "section",
    { ariaLabel: "Report" },
    element("h2", { tabIndex: -1 }, sourceOf(run), statusOf(run)),
    report?.error && element("p", { className: "message failed" }, report.error.message),
    files !== "kept" && quiet(NO_FILES[files]),
    facts(run),
    runActions(run, left),
    whole && element("details", {}, element("summary", {}, "The whole report"), whole),
  );
}

function listSection(title: string, className: string, lines: readonly string[]): HTMLElement | undefined {
  if (lines.length === 0) return undefined;
  return section(
    title,
    element(
      "ul",
      { className },
      lines.map((line) => element("li", {}, line)),
    ),
  );
}

/** A part that cannot be fetched says so, and the rest of the page stands. */
async function fetched(title: string, parts: Promise<HTMLElement[]>): Promise<HTMLElement> {
  const failure = (error: unknown): HTMLElement[] => [element("p", { className: "message failed" }, messageOf(error))];
  return section(title, ...(await parts.catch(failure)));
}

/** A job in mode `each` has its outputs under each file. */
async function jobFiles(job: string): Promise<HTMLElement[]> {
  const list = element("ul", { className: "files" });
  let next: string | undefined = `/jobs/${job}`;
  const addPage = async (): Promise<void> => {
    const page = await call<JobState>("GET", next as string);
    list.append(...(page.files ?? []).map(({ path, links }) => element("li", {}, path, anchorsTo(links))));
    next = page.next;
    more.hidden = next === undefined;
  };
  const more = button("More files", addPage);
  await addPage();
  return list.hasChildNodes() ? [list, more] : [quiet("No file has a result.")];
}

function outputSections(run: OpenedRun, { report, links }: Ended): (HTMLElement | Promise<HTMLElement> | undefined)[] {
  const failures = (report.failures ?? []).map(({ key, error }) => `${key}: ${error?.message}`);
  const unnamed = (report.files?.failed ?? 0) - failures.length;
  const name = report.outputs.find((output) => output.name.startsWith("result."))?.name ?? "";
  return [
    listSection("Files that failed", "files", unnamed > 0 ? [...failures, `and ${count(unnamed)} more`] : failures),
    listSection(
      "Warnings",
      "warnings",
      report.warnings.map(({ message }) => message),
    ),
    links.rejects ? fetched("Set aside", rejectsPreview(links.rejects, report.rows.rejected)) : undefined,
    links.result ? fetched("Result", resultPreview(links.result, name, report.rows.out)) : undefined,
    run.mode === "each" ? fetched("Results", jobFiles(run.job as string)) : undefined,
  ];
}

export async function runView(id: string, left: AbortSignal): Promise<HTMLElement[]> {
  const run = await call<OpenedRun>("GET", `/runs/${encodeURIComponent(id)}`);
  const { recipe, report, links = {} } = run;
  const unread = (error: unknown): HTMLElement => section("Recipe", quiet(messageOf(error)));
  const sections = await Promise.all([
    reportSection(run, left),
    ...(report ? outputSections(run, { report, links }) : []),
    recipe === undefined ? undefined : recipeSection(run, recipe, left).catch(unread),
  ]);
  return sections.filter((part) => part !== undefined);
}
