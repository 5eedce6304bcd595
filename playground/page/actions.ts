// Saving, sending through the inbox, downloading, and the same from a terminal.
import { messageOf } from "../../lib/values/errors.ts";
import type { Site } from "../../local/pages.ts";
import { blobOf, call, type GivenFile, type Landed, transform } from "./api.ts";
import { byId, element, fill } from "./dom.ts";

export interface Work {
  readonly recipeText: string;
  readonly file?: GivenFile;
}

const POLL = { ms: 250, times: 480 };

const recipeName = (): string => byId<HTMLInputElement>("name").value.trim();
const chosenFormat = (): string => byId<HTMLSelectElement>("format").value;
const tell = (...parts: (Node | string)[]): void => byId("journey").append(element("li", {}, parts));
const shellWord = (word: string): string => (/^[\w./:@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

async function save({ recipeText }: Work): Promise<void> {
  if (recipeName() === "") throw new Error("Give the recipe a name.");
  await call("PUT", `/recipes/${encodeURIComponent(recipeName())}`, recipeText);
  tell(`Saved as recipes/${recipeName()}.yaml`);
}

async function send(work: Work): Promise<void> {
  if (work.file === undefined) throw new Error("Choose a file to send.");
  await save(work);
  const { url, key, outbox } = await call<Record<"url" | "key" | "outbox", string>>("POST", "/uploads", {
    recipe: recipeName(),
    path: work.file.name,
  });
  if (!(await fetch(url, { method: "PUT", body: blobOf(work.file) })).ok)
    throw new Error("The bucket refused the upload.");
  tell(`Uploaded to ${key}`);
  for (let tries = 0; tries < POLL.times; tries++) {
    const { status, report, links = {} } = await call<Landed>("GET", outbox);
    if (report) {
      const anchors = Object.entries(links).flatMap(([name, href]) => [
        " ",
        element("a", { href, target: "_blank" }, name),
      ]);
      return tell(
        `Landed in the outbox: ${status}, ${report.error?.message ?? `${report.rows.out} rows`}.`,
        ...anchors,
      );
    }
    await new Promise((resolve) => setTimeout(resolve, POLL.ms));
  }
  throw new Error(`Nothing has landed yet. Look at ${outbox} later.`);
}

async function download(work: Work): Promise<void> {
  const { file, detail } = await transform({ ...work, format: chosenFormat() });
  if (file === undefined) throw new Error(detail);
  const href = URL.createObjectURL(blobOf(file, file.contentType));
  element("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The bucket's address, as a link that the API signs shows it. Signing one stores nothing. */
async function bucketAt(recipe: string): Promise<{ endpoint: string; bucket: string }> {
  const { origin, pathname } = new URL((await call<{ url: string }>("POST", "/uploads", { recipe, path: "any" })).url);
  return { endpoint: origin, bucket: pathname.split("/")[1] ?? "" };
}

type Commands = (recipe: string, file: string) => Record<string, string>;

/** A deployment's requests must be signed, which `sluice` does. The local bucket's address takes a stored recipe to learn. */
async function commandsFor({ stack, inputs: [example] }: Site): Promise<Commands> {
  const send = (recipe: string, file: string): string =>
    `sluice send ${shellWord(recipe)} ${shellWord(file)} --api ${stack ?? location.origin}`;
  if (stack !== undefined) return (recipe, file) => ({ sluice: send(recipe, file) });
  const local = example && (await bucketAt(example.recipe).catch(() => undefined));
  return (recipe, file) => {
    const route = `${location.origin}/recipes/${recipe}/run?format=${chosenFormat()}`;
    const copy = `s3 cp ${shellWord(file)} ${shellWord(`s3://${local?.bucket}/inbox/${recipe}/`)}`;
    return {
      sluice: send(recipe, file),
      curl: `curl -L --data-binary ${shellWord(`@${file}`)} ${shellWord(route)}`,
      ...(local && {
        aws: `AWS_ACCESS_KEY_ID=any AWS_SECRET_ACCESS_KEY=any aws --endpoint-url ${local.endpoint} ${copy}`,
      }),
    };
  };
}

/** Wire up the buttons. Gives a function that writes the commands anew. */
export async function setUpActions(current: () => Work, site: Site): Promise<() => void> {
  for (const [id, action] of Object.entries({ save, send, download })) {
    byId(id).onclick = () => {
      fill("journey", []);
      action(current()).catch((error: unknown) => tell(element("span", { className: "failed" }, messageOf(error))));
    };
  }
  const commandsOf = await commandsFor(site);
  const showCommands = (): void => {
    const commands = commandsOf(recipeName(), current().file?.name ?? "input.csv");
    const rows = Object.entries(commands).map(([tool, command]) => {
      const copy = element("button", { ariaLabel: `Copy the ${tool} command` }, "Copy");
      copy.onclick = () => navigator.clipboard.writeText(command).then(() => (copy.textContent = "Copied"));
      return element("div", { className: "command" }, element("pre", {}, command), copy);
    });
    fill("commands", rows);
  };
  byId("name").oninput = byId("format").oninput = showCommands;
  return showCommands;
}
