// Builds the kernels, and then dist/: the command line, the local stack and its pages, and the library as plain modules with their types.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { bundleCli } from "./bundle-cli.ts";
import { bundleLocal } from "./bundle-local.ts";
import { buildKernels } from "./kernels.ts";
import { noticesFor } from "./notices.ts";

await buildKernels();
const bundled = await bundleCli("dist/cli");

if (!process.argv.includes("--cli-only")) {
  bundled.push(...(await bundleLocal("dist")));
  writeFileSync("dist/NOTICES.txt", noticesFor(bundled));
  rmSync("dist/lib", { recursive: true, force: true });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
