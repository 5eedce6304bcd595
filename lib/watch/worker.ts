// The watched process's side.
import { SluiceError } from "../values/errors.ts";
import { MB } from "./allowance.ts";
import type { Guard } from "./guard.ts";
import type { Order, Word } from "./messages.ts";

/** Resolves once the word has left this process, as what follows may keep the thread for good. */
function say(word: Word): Promise<void> {
  return new Promise((resolve) => process.send?.(word, () => resolve()));
}

function guardFor({ stops, isReplay }: Order): Guard {
  const stopped = new Map(stops);
  return {
    isReplay,
    stopOf: (label) => stopped.get(label),
    async run(label, work, deadline) {
      const stop = stopped.get(label);
      if (stop) throw new SluiceError(stop.code, stop.message);
      await say({ kind: "begin", label, deadline, residentMb: process.memoryUsage.rss() / MB });
      try {
        return await work();
      } finally {
        await say({ kind: "end" });
      }
    },
  };
}

/** Serve the supervisor's requests, one at a time, until it lets go. */
export function serve<Request>(handle: (request: Request, guard: Guard) => Promise<unknown>): void {
  process.on("message", (order: Order<Request>) => {
    handle(order.request, guardFor(order)).then(
      (value) => say({ kind: "reply", value }),
      ({ name, message }: Error) => say({ kind: "fault", name, message }),
    );
  });
  void say({ kind: "ready" });
}
