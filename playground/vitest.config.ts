import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["playground/test/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 45_000 } },
  },
});
