// `node scripts/package.ts [x86_64|arm64]` builds .build/functions.zip:
// a bundle of each function, and DuckDB's Linux binding beside them.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Zippable, zipSync } from "fflate";
import type { Plugin } from "rolldown";
import { readService } from "../local/service.ts";
import { type Architecture, isBuiltFor, PROCESSORS } from "../aws/architecture.ts";
import { bundleFunctions } from "../aws/bundle.ts";
import { buildKernels } from "./kernels.ts";

const architecture = (process.argv[2] ?? "x86_64") as Architecture;
if (!(architecture in PROCESSORS)) throw new Error(`no architecture ${architecture}; give x86_64 or arm64`);

const BINDING = `@duckdb/node-bindings-linux-${PROCESSORS[architecture].cpu}`;
const NATIVE_FILES = ["duckdb.node", "libduckdb.so"];

/** npm installs only this machine's binding, so any other is fetched. */
function bindingFolder(): string {
  if (existsSync(join("node_modules", BINDING))) return join("node_modules", BINDING);
  const { version } = JSON.parse(readFileSync("node_modules/@duckdb/node-bindings/package.json", "utf8"));
  execSync(`npm install --prefix .build/linux --no-save --force ${BINDING}@${version}`, { stdio: "inherit" });
  return join(".build/linux/node_modules", BINDING);
}

/** The platform is known, so the package that works it out at each cold start is left out. */
const lambdaBinding: Plugin = {
  name: "lambda-binding",
  load: {
    filter: { id: /@duckdb[\\/]node-bindings[\\/]duckdb\.js$/ },
    handler: () => 'module.exports = require("./duckdb.node");',
  },
};

await buildKernels();
const { artifact } = readService();
const bundle = await bundleFunctions({ external: ["./duckdb.node"], plugins: [lambdaBinding] });

const binding = bindingFolder();
const nativeFile = (name: string): Buffer => {
  const content = readFileSync(join(binding, name));
  if (isBuiltFor(architecture, content)) return content;
  throw new Error(`${join(binding, name)} is not built for ${architecture}`);
};
const entries: Zippable = Object.fromEntries([
  ...[...bundle].map(([name, content]) => [name, Buffer.from(content)]),
  ...NATIVE_FILES.map((name) => [name, nativeFile(name)]),
]);

// Lambda runs as another user, so all may read. With a fixed date the same code gives the same zip, and no new deploy.
const zip = zipSync(entries, { level: 3, os: 3, attrs: 0o100644 << 16, mtime: "2020-01-01T00:00:00" });
mkdirSync(dirname(artifact), { recursive: true });
writeFileSync(artifact, zip);
console.error(`${artifact}: ${(zip.length / 1024 ** 2).toFixed(1)} MiB`);
