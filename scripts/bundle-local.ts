// What `sluice ui` needs beside the command line. The stand-ins for AWS are bundled, so an install fetches no package
// for them, and no other command loads them.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "rolldown";
import { SERVICE_FILES } from "../local/service.ts";
import { bundlePages } from "../playground/bundle.ts";
import { sourcesOf } from "./notices.ts";

/** fauxqs imports this to keep its state on disk, which the stack never asks for. Node 20 does not have it. */
const withoutSqlite: Plugin = {
  name: "without-sqlite",
  resolveId: { filter: { id: /^node:sqlite$/ }, handler: () => "\0sqlite" },
  load: (id) => (id === "\0sqlite" ? "export const DatabaseSync = null;" : null),
};

/** `root` stands for the checkout: local/service.ts finds its files there. Gives the source files that went in. */
export async function bundleLocal(root: string): Promise<string[]> {
  for (const folder of ["local", "playground", "examples"])
    rmSync(join(root, folder), { recursive: true, force: true });
  const stack = await build({
    input: ["local/serve.ts", "local/worker.ts"],
    platform: "node",
    transform: { target: "node20" },
    resolve: { mainFields: ["module", "main"] },
    external: ["@duckdb/node-bindings"],
    plugins: [withoutSqlite],
    output: { dir: join(root, "local"), minify: true, charset: "ascii" },
  });
  for (const path of [...SERVICE_FILES, "examples"]) cpSync(path, join(root, path), { recursive: true });

  const { files, inputs } = await bundlePages();
  mkdirSync(join(root, "playground"));
  for (const [name, text] of files) writeFileSync(join(root, "playground", name), text);
  return [...sourcesOf(stack), ...inputs];
}
