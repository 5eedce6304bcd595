import { defineConfig } from "vitest/config";

/** The tests that start the local stack or many processes, that make large files, or that run hundreds of recipes. */
const SYSTEM = [
  "test/{aws,remote,watch}/**/*.test.ts",
  "test/engine/{large,wide}.test.ts",
  "test/{cli,corpora,ranges}/**/*.test.ts",
  "test/{meaning,schema}/routes.test.ts",
  "test/docs.test.ts",
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "core", include: ["test/**/*.test.ts"], exclude: SYSTEM } },
      { extends: true, test: { name: "system", include: SYSTEM } },
    ],
    globalSetup: "scripts/kernels.ts",
    // Far from UTC, so that a date that passes through local time shows.
    env: { TZ: "Pacific/Auckland" },
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
