// A name that a release had is never taken away.
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT } from "../../local/service.ts";
import { startStack } from "../../local/stack.ts";
import { declaredNames, observedNames } from "./names.ts";
import { releases } from "./releases.ts";
import { eventRecorder, objectsOf, play } from "./scenario.ts";

let today;
beforeAll(async () => {
  const events = [];
  const stack = await startStack({ intercept: eventRecorder(events) });
  try {
    const jobs = await play(stack);
    today = { ...(await declaredNames(ROOT)), ...observedNames(await objectsOf(stack), jobs, events) };
  } finally {
    await stack.stop();
  }
});

describe.each(releases)("since $commit", ({ names }) => {
  test.each(Object.keys(names))("none of the %s has gone", (kind) => {
    expect(names[kind]).not.toEqual([]);
    expect(names[kind].filter((name) => !today[kind].includes(name))).toEqual([]);
  });
});
