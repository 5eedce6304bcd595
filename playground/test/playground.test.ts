// The playground in Chromium, on the local stack. Screenshots go to .build/.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launch } from "../../local/launch.ts";
import { furnishedStack } from "../../local/serve.ts";
import { pagesFromSource } from "../bundle.ts";
import { useBrowser } from "./browser.ts";

const newPage = useBrowser();
let stack;

beforeAll(async () => {
  stack = await launch(furnishedStack, { files: pagesFromSource });
});
afterAll(() => stack?.stop());

async function open(options) {
  const page = await newPage(options);
  await page.goto(stack.apiUrl);
  await page.locator("#result table").waitFor();
  const shows = (selector, text) => expect.poll(() => page.locator(selector).innerText()).toMatch(text);
  const write = async (text) => {
    await page.getByRole("textbox", { name: "Recipe" }).press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  };
  return { page, shows, write };
}

test("an example shows its result, rejects and histograms, and the data after any step", async () => {
  const { page, shows } = await open();
  await shows("#result", /Paris\s+3\s+93.65/);
  await shows("#rejects", /line\s\d+\s+cast/);
  await shows("#detected", /format csv/);
  expect(await page.locator("#result th .histogram").count()).toBe(3);
  await page.screenshot({ path: ".build/playground-desktop.png" });
  await page.getByRole("button", { name: "input", exact: true }).press("Enter");
  await shows("#result thead", /qty/);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await shows('#stages [aria-pressed="true"]', /^1 /);
});

test("a dropped file's cells are only text, and keep their digits", async () => {
  const { page, shows, write } = await open();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(
      new File(['[{"<b>k</b>":"<img src=x onerror=alert(1)>","n":12345678901234567890123,"p":"a/b"}]'], "odd.json"),
    );
    return transfer;
  });
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await shows("#result", /<b>k<\/b>.*<img src=x onerror=alert\(1\)>\s+12345678901234567890123/s);
  expect(await page.locator("#result img, #result b").count()).toBe(0);
  await write("steps:\n  - tree: {fields: p, split: /}");
  await page.getByRole("button", { name: "1 tree" }).click();
  await shows("#result > .tree details .tree", /^b$/);
});

test("the editor completes steps, options and choices, and marks errors", async () => {
  const { page, shows, write } = await open();
  for (const [typed, offered] of [
    ["disti", /^distinct/],
    ["join:\n      ho", /^how/],
    ["distinct: { keep: l", /^last/],
  ]) {
    await write(`steps:\n  - ${typed}`);
    await page.keyboard.press("Control+Space");
    await shows(".cm-tooltip-autocomplete ul", offered);
  }
  await write("steps:\n  - reverse\n  - srot: city");
  await shows(".cm-lintRange-error >> nth=-1", /city/);
  await shows("#status", /line 3: .*did you mean "sort"/);
});

test("a step is found and added", async () => {
  const { page, shows } = await open();
  await page.getByLabel("Search the steps").fill("dedupe");
  await page.locator("#steps summary", { hasText: /^distinct/ }).press("Enter");
  await page.getByRole("button", { name: "Add distinct" }).press("Enter");
  await shows("#stages button >> nth=-1", /distinct/);
  await shows("#status", /4 out/);
});

test("a file goes through the inbox, and the result and the commands can be taken away", async () => {
  const { page, shows, write } = await open();
  await page
    .locator("#file")
    .setInputFiles({ name: "my zips+1.csv", mimeType: "text/csv", buffer: Buffer.from("zip\n10001\n00501\n") });
  await write("steps: [sort]");
  await page.getByLabel("Name", { exact: true }).fill("zips");
  await page.getByRole("button", { name: "send through the inbox" }).press("Enter");
  await shows("#journey", /Landed in the outbox: ok, 2 rows/);
  expect(String((await stack.bucket.read("outbox/zips/my zips+1.csv/result.csv")).content)).toBe("zip\n00501\n10001\n");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toBe("zip\n00501\n10001\n");
  await page.getByRole("button", { name: "Copy the aws command" }).click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toContain(`${stack.s3Url} s3 cp 'my zips+1.csv' s3://sluice-local/inbox/zips/`);
});

test("nothing is wider than a phone", async () => {
  const { page } = await open({ viewport: { width: 390, height: 800 }, colorScheme: "dark" });
  await page.screenshot({ path: ".build/playground-phone.png", fullPage: true });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("a dedupe shows each group side by side, with its score and the words that differ", async () => {
  const { page, shows, write } = await open();
  await page.getByLabel("Example").selectOption("contact-list");
  await shows("#groups", /Group \d: 2 rows, score 0\.\d\d/);
  expect(await page.locator("#groups mark").allInnerTexts()).toContain("Okafro");
  await page.screenshot({ path: ".build/playground-groups.png", fullPage: true });
  await write("steps:\n  - dedupe: [name, street]\n");
  await shows("#stages", /1 dedupe$/);
  await shows("#groups", /Chidi Okafor\s+Chidi Okafro/);
  await page.getByRole("button", { name: "input", exact: true }).click();
  await shows("#groups", /^$/);
});

test("one press fills in a dropped file's columns, and rejects show their bad cells", async () => {
  const { page, shows, write } = await open();
  const drop = (text) =>
    page.locator("#file").setInputFiles({ name: "feed.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await write("# mine\nsteps: []\n");
  await drop("sku,price\nA,1.50\n");
  await shows("#result", /1\.5/);
  await page.getByRole("button", { name: "Fill in columns" }).click();
  await shows("#editor", /# mine\s+columns:\s+sku: text\s+price: number\s+steps/);
  await drop("sku,price\nA,2\nB,call us\n");
  await shows("#rejects table", /sku\s+price[^]*B\s+call us/);
  expect(await page.locator("#rejects mark").allInnerTexts()).toEqual(["call us"]);

  await write("steps:\n  - join: { with: { pre");
  await page.keyboard.press("Control+Space");
  await shows(".cm-tooltip-autocomplete", /previous/);
});
