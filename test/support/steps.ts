import * as z from "zod";
import { itemStep } from "../../lib/steps/step.ts";

/** A user's own step. It needs no DuckDB, which keeps tests of thousands of runs quick. */
export const vet = itemStep({
  name: "vet",
  summary: "Set aside or stall as each item's `do` says.",
  options: z.strictObject({}),
  examples: [],
  rowByRow: () => true,
  *run(items, _, context) {
    let position = 0;
    for (const item of items) {
      while (item.do === "stall") context.tick();
      if (item.do === "reject") context.reject(item, position, "it asked to be");
      else yield item;
      position++;
    }
  },
});

const kept = [];

/** What no cooperative check can stop: it never calls `tick`. */
const unruly = itemStep({
  name: "unruly",
  summary: "Spin, hoard or die as each item's `do` says.",
  options: z.strictObject({}),
  examples: [],
  rowByRow: () => true,
  *run(items) {
    for (const item of items) {
      while (item.do === "spin");
      if (item.do === "die") process.kill(process.pid, "SIGSEGV");
      const held = item.do === "leak" ? kept : [];
      for (let mb = 0; mb < (item.mb ?? 0); mb++) held.push(Buffer.alloc(1024 ** 2, 1));
      yield item;
    }
  },
});

export const steps = [vet, unruly];
