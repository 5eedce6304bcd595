// `node test/compat/snapshot.ts <commit>` saves what that commit stores and promises, as fixtures/<commit>/.
import { isUtf8 } from "node:buffer";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { declaredNames, load, observedNames } from "./names.ts";
import { eventRecorder, objectsOf, play } from "./scenario.ts";

const ROOT = join(import.meta.dirname, "../..");
const git = (...words) => execFileSync("git", words, { cwd: ROOT, maxBuffer: Infinity });

function checkOut(commit, root) {
  execFileSync("tar", ["-x", "-C", root], { input: git("archive", commit) });
  const lockOf = (folder) => readFileSync(join(folder, "package-lock.json"), "utf8");
  const isSame = lockOf(root) === lockOf(ROOT);
  if (isSame) symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  // Installing builds too.
  execFileSync("npm", isSame ? ["run", "build"] : ["ci"], { cwd: root, stdio: "inherit" });
}

/** The template does not depend on the code, so an empty zip serves. */
function templateOf(root, endpoint) {
  mkdirSync(join(root, ".build"));
  writeFileSync(join(root, ".build/functions.zip"), zipSync({}));
  const env = {
    HOME: root,
    AWS_ENDPOINT_URL: endpoint,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_ACCESS_KEY_ID: "local",
    AWS_SECRET_ACCESS_KEY: "local",
  };
  execFileSync(process.execPath, ["node_modules/.bin/serverless", "package"], { cwd: root, env });
  return JSON.parse(readFileSync(join(root, ".serverless/cloudformation-template-update-stack.json"), "utf8"));
}

const encoded = (content) => (isUtf8(content) ? content.toString() : { base64: content.toString("base64") });

async function snapshotOf(root) {
  const stackFile = ["local/stack.ts", "scripts/local/stack.ts"].find((path) => existsSync(join(root, path)));
  const events = [];
  const stack = await (await load(root, stackFile)).startStack({ intercept: eventRecorder(events) });
  const jobs = await play(stack);
  const objects = await objectsOf(stack);
  await stack.stop();
  const stored = Object.entries(objects).map(([key, content]) => [key, encoded(content)]);
  return {
    bucket: { jobs, objects: Object.fromEntries(stored) },
    names: { ...(await declaredNames(root)), ...observedNames(objects, jobs, events) },
    template: templateOf(root, stack.s3Url),
  };
}

const commit = String(git("rev-parse", "--short=7", process.argv[2] ?? "HEAD")).trim();
const root = mkdtempSync(join(tmpdir(), "sluice-snapshot-"));
try {
  checkOut(commit, root);
  const folder = join(import.meta.dirname, "fixtures", commit);
  mkdirSync(folder, { recursive: true });
  for (const [name, value] of Object.entries(await snapshotOf(root))) {
    writeFileSync(join(folder, `${name}.json`), `${JSON.stringify(value, null, 1)}\n`);
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
