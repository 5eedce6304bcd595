// `serverless package`, offline, and ways to look into its template.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { zipSync } from "fflate";
import { PROCESSORS } from "../../aws/architecture.ts";
import { ROOT } from "../../local/service.ts";

export const OFFLINE = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ENDPOINT_URL: "http://127.0.0.1:9",
  AWS_REGION: "us-east-1",
  AWS_ACCESS_KEY_ID: "local",
  AWS_SECRET_ACCESS_KEY: "local",
};

/** Packages a stand-in for the zip in a copy of the configuration, so that two can run at once and the checkout is left be. */
export async function packaged(params = {}, flags = []) {
  const binding = new Uint8Array(20).fill(PROCESSORS[params.architecture ?? "x86_64"].machine, 18, 19);
  const cwd = mkdtempSync(join(tmpdir(), "sluice-package-"));
  try {
    for (const path of ["serverless.yml", "aws"]) cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
    for (const path of ["lib", "node_modules", "package.json"]) symlinkSync(join(ROOT, path), join(cwd, path));
    mkdirSync(join(cwd, ".build"));
    writeFileSync(join(cwd, ".build/functions.zip"), zipSync({ "duckdb.node": binding }));
    const given = Object.entries({ ...params, artifact: ".build/functions.zip" });
    const words = ["package", ...flags, ...given.map(([name, value]) => `--param=${name}=${value}`)];
    const options = { cwd, env: { ...OFFLINE, HOME: cwd } };
    await promisify(execFile)(process.execPath, [join(ROOT, "node_modules/.bin/serverless"), ...words], options);
    return JSON.parse(readFileSync(join(cwd, ".serverless/cloudformation-template-update-stack.json"), "utf8"));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Every value in a tree, with the name that it stands under. */
export function entriesIn(tree) {
  const entries = Object.entries(tree);
  for (const [, value] of entries) if (value instanceof Object) entries.push(...Object.entries(value));
  return entries;
}

const needsOf = (resource) =>
  entriesIn(resource).flatMap(([name, value]) => {
    if (name === "Ref" || name === "DependsOn") return value;
    if (name === "Fn::GetAtt") return value[0];
    if (name !== "Fn::Sub") return [];
    const [text, own = {}] = [value].flat();
    return [...text.matchAll(/\$\{([\w:]+)/g)].map((match) => match[1]).filter((found) => !(found in own));
  });

/** The resources and outputs that CloudFormation could never make: they need something absent, or in a cycle. */
export function unmakeable({ Resources, Outputs }) {
  const all = Object.entries({ ...Resources, outputs: Outputs });
  const waiting = new Map(all.map(([name, resource]) => [name, needsOf(resource)]));
  for (let before = Infinity; waiting.size < before;) {
    before = waiting.size;
    const isMade = (need) => need.startsWith("AWS::") || (need in Resources && !waiting.has(need));
    for (const [name, needs] of waiting) if (needs.every(isMade)) waiting.delete(name);
  }
  return [...waiting.keys()];
}
