// The console in Chromium, served by `sluice ui --api` as it is shipped. Screenshots go to .build/.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { variablesFor } from "../../local/functions.ts";
import { bundleCli } from "../../scripts/bundle-cli.ts";
import { bundleLocal } from "../../scripts/bundle-local.ts";
import { useStack } from "../../test/support/aws.ts";
import { useBrowser } from "./browser.ts";

const BUILT = ".build/test-ui";
const PHONE = { viewport: { width: 375, height: 740 }, hasTouch: true };
const local = useStack();
const newPage = useBrowser();
let ui, address;

const orders = (good, bad) => `zip,qty\n${"00501,2\n".repeat(good)}${"00502,<b>two</b>\n".repeat(bad)}`;

beforeAll(async () => {
  await Promise.all([bundleCli(`${BUILT}/cli`), bundleLocal(BUILT)]);
  const env = { ...variablesFor(local.s3Url, "AKIDUSER"), AWS_SESSION_TOKEN: "session-token" };
  const words = [`${BUILT}/cli/main.js`, "ui", "--port", "0", "--api", local.apiUrl];
  ui = spawn(process.execPath, words, { env, stdio: ["ignore", "pipe", "inherit"] });
  address = /(\S+)\/console/.exec(await once(ui.stdout, "data"))[1];

  await local.recipe("orders", "steps:\n  - cast: { qty: integer }\n");
  await local.recipe("stock", "steps:\n  - sort: quantity\n");
  await local.recipe("idle", "steps: []\n");
  for (let day = 1; day <= 27; day++) {
    await local.upload(
      `orders/2027/march-${day}.csv`,
      day % 9 === 4 ? "zip,other\n1,2\n" : orders(40 + ((day * 37) % 60), day % 3 === 0 ? day : 0),
    );
  }
});
afterAll(() => ui?.kill());

async function open(hash = "", options = {}) {
  const page = await newPage(options);
  const seen = [];
  page.on("request", (request) => seen.push(request.url()));
  await page.goto(`${address}/console${hash}`);
  await page.locator("#view[aria-busy=false]").waitFor();
  const shows = (name, text) =>
    expect.poll(() => page.getByRole("region", { name, exact: true }).innerText()).toMatch(text);
  /** Press Tab until the focus is on something with this text, and press Enter there. */
  const tabTo = async (text, key = "Enter") => {
    for (let presses = 0; presses < 60; presses++) {
      await page.keyboard.press("Tab");
      const label = await page.evaluate(() =>
        document.activeElement.matches("body")
          ? ""
          : (document.activeElement.ariaLabel ?? document.activeElement.innerText),
      );
      if (text.test(label)) return page.keyboard.press(key);
    }
    throw new Error(`Tab never came to ${text}`);
  };
  const fits = async () =>
    expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
  const shoot = (name) => page.screenshot({ path: `.build/console-${name}.png`, fullPage: name !== "overview" });
  return { page, seen, shows, tabTo, fits, shoot };
}

test("by keyboard alone: find a failed file, mend its recipe, and run it again", async () => {
  const { page, seen, shows, tabTo, shoot } = await open();
  await local.upload("stock/week 1+é.csv", "item,qty\nrye,9\ntea,1.50\n");
  await shows("Runs", /^Runs[^✓!]*failed\s+stock week 1\+é.csv\s+unknown-field/);
  await shoot("overview");
  await tabTo(/failed\s+stock/);
  await shows("Report", /"quantity"/);
  await shoot("failed");

  await tabTo(/^Recipe$/, "ControlOrMeta+a");
  await page.keyboard.insertText("steps:\n  - srot: qty\n");
  await tabTo(/^Save and run again$/);
  await shows("Recipe", /line 2: .*did you mean "sort"/);
  await tabTo(/^Recipe$/, "ControlOrMeta+a");
  await page.keyboard.insertText("steps:\n  - sort: qty\n");
  await tabTo(/^Save and run again$/);
  await shows("Result", /tea\s+1\.50\s+rye\s+9/);
  expect(await local.text("recipes/stock.yaml")).toBe("steps:\n  - sort: qty\n");

  const [download] = await Promise.all([page.waitForEvent("download"), tabTo(/^result$/)]);
  expect([download.suggestedFilename(), readFileSync(await download.path(), "utf8")]).toEqual([
    "result.csv",
    "item,qty\ntea,1.50\nrye,9\n",
  ]);
  await page.goBack();
  await shows("Report", /A later run of this upload has replaced/);
  await tabTo(/^Open the latest run$/);
  await shows("Result", /tea/);
  expect(seen.filter((url) => !url.startsWith(address) && !url.startsWith("data:"))).toEqual([]);
});

test("a recipe's chart is to scale, and its runs filter and page", async () => {
  const { page, shows, tabTo } = await open("#recipe=orders");
  await shows("Recipes", /Last 20 runs: 2 failed; the rest read [\d,]+ rows and set 126 aside/);
  const heights = await page
    .locator(".chart > span:last-child > span")
    .evaluateAll((pieces) => pieces.map((piece) => piece.getBoundingClientRect().height));
  expect(heights[0] / heights[1]).toBeCloseTo(27 / 79, 1);
  await tabTo(/^Older runs$/);
  await expect.poll(() => page.locator("a.entry").count()).toBe(27);
  expect(await page.locator(":focus").innerText()).toContain("march-2.csv");
  await page.getByLabel("Status").selectOption("failed");
  await expect.poll(() => page.locator("a.entry").count()).toBe(3);
});

test("at phone width, a run shows its warnings, rejects and result, and no cell becomes markup", async () => {
  await local.upload(`orders/${"a-long-name-".repeat(8)}.csv`, `Export of 1 March\n\n${orders(3, 2)}`);
  const { page, shows, fits, shoot } = await open("", { ...PHONE, colorScheme: "dark" });
  await fits();
  await page.screenshot({ path: ".build/console-phone.png" });
  await page.locator("a.entry").first().tap();
  await shows("Warnings", /\w+ \w+/);
  await shows("Set aside", /cast\s+00502\s+<b>two<\/b>\s+qty: <b>two<\/b> is not an integer/);
  await shows("Result", /00501\s+2/);
  await fits();
  await shoot("phone-run");
});

test("a running job shows its progress, and can be cancelled and run again", async () => {
  for (const name of ["a", "b"]) await local.put(`data/in/${name}.csv`, orders(2, 0));
  const held = [];
  local.fault = ({ caller, key }, request) => caller === "batch" && key === "data/in/b.csv" && held.push(request) > 0;
  await local.call("POST", "/jobs", { recipe: "orders", source: "data/in/" });
  const { page, shows, tabTo, fits } = await open("", PHONE);
  page.on("dialog", (dialog) => dialog.accept());
  await shows("Running", /running, 1 of 2 files/);
  await fits();
  await page.screenshot({ path: ".build/console-phone-job.png" });
  await tabTo(/^Cancel the job of orders/);
  await expect.poll(() => page.locator("a.entry:focus").innerText()).toMatch(/cancelled/);
  local.fault = undefined;
  for (const request of held) request.destroy();

  await page.keyboard.press("Enter");
  await shows("Report", /the job was cancelled/);
  await tabTo(/^Run again$/);
  await page.getByRole("link", { name: /^ok\s*orders data\/in/ }).click();
  await shows("Results", /a\.csv\s*result[^]*b\.csv\s*result/);
});

test("an edit does not overwrite a recipe that was pushed meanwhile", async () => {
  const { page, shows } = await open(`#run=${local.events[0].run}`);
  await local.recipe("orders", "steps: [] # pushed\n");
  await page.getByRole("textbox", { name: "Recipe" }).fill("steps: [distinct]");
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await shows("Recipe", /has changed since this page was opened/);
  expect(await local.text("recipes/orders.yaml")).toContain("pushed");
});

test("the playground works on the same stack, with its recipes", async () => {
  const page = await newPage();
  await page.goto(address);
  await page.getByLabel("Stored recipe").selectOption("stock");
  await expect.poll(() => page.locator("#editor").innerText()).toContain("sort");
  await page
    .locator("#file")
    .setInputFiles({ name: "b.csv", mimeType: "text/csv", buffer: Buffer.from("qty\n2\n1\n") });
  await page.locator("#result table").waitFor();
  await page.locator("#send").click();
  await expect.poll(() => page.locator("#journey").innerText()).toContain("Landed in the outbox: ok, 2 rows");
  expect(await page.locator("#commands").innerText()).toContain(`sluice send my-stock b.csv --api ${local.apiUrl}`);
});
