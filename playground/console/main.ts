// The console shows a stack's runs. It uses only the public routes, and draws one view for each address.
import type { Site } from "../../local/pages.ts";
import { call } from "../page/api.ts";
import { byId } from "../page/dom.ts";
import { overview } from "./overview.ts";
import { showFault } from "./parts.ts";
import { currentPlace } from "./place.ts";
import { runView } from "./run-view.ts";

let leaving = new AbortController();

async function draw(): Promise<void> {
  leaving.abort();
  leaving = new AbortController();
  const left = leaving.signal;
  const place = currentPlace();
  const view = byId("view");
  view.ariaBusy = "true";
  showFault();
  const sections = await (place.run ? runView(place.run, left) : overview(place, left)).catch((error: unknown) => {
    if (!left.aborted) showFault(error);
    return [];
  });
  if (left.aborted) return;
  view.replaceChildren(...sections);
  view.ariaBusy = "false";
}

addEventListener("hashchange", async () => {
  await draw();
  // The link that led here is gone, and the keyboard's focus with it.
  document.querySelector<HTMLElement>("h2[tabindex]")?.focus({ preventScroll: true });
  scrollTo(0, 0);
});

const { stack = "local stack" } = await call<Site>("GET", "/site.json");
byId("stack").textContent = stack;
await draw();
