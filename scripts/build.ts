// Builds the kernels, and then dist/: the command line, and the library as plain modules with their types.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { bundleCli } from "./bundle-cli.ts";
import { buildKernels } from "./kernels.ts";

await buildKernels();
await bundleCli("dist/cli");

if (!process.argv.includes("--cli-only")) {
  rmSync("dist/lib", { recursive: true, force: true });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
