// The playground's files, for the local server. The script is bundled on first use.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { EXAMPLES } from "../local/launch.ts";
import type { Page } from "../local/pages.ts";

const PAGE = join(import.meta.dirname, "page");

/** CodeMirror writes its styles into the page. The other local port is S3's, for presigned links. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self' http://127.0.0.1:*; frame-ancestors 'none'";

let script: Promise<string> | undefined;

async function bundle(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(PAGE, "main.ts")],
    bundle: true,
    format: "esm",
    minify: true,
    write: false,
  });
  return outputFiles[0]?.text ?? "";
}

/** The examples' inputs. Their recipes are stored ones, which the page gets from the API. */
function exampleInputs(): string {
  const names = readdirSync(EXAMPLES).filter((name) => existsSync(join(EXAMPLES, name, "recipe.yaml")));
  const inputs = names.map((recipe) => {
    const name = readdirSync(join(EXAMPLES, recipe)).find((file) => file.startsWith("input."));
    return { recipe, file: name && { name, base64: readFileSync(join(EXAMPLES, recipe, name), "base64") } };
  });
  return JSON.stringify(inputs);
}

const FILES = new Map<string, [type: string, read: () => string | Promise<string>]>([
  ["/", ["text/html", () => readFileSync(join(PAGE, "index.html"), "utf8")]],
  ["/playground.css", ["text/css", () => readFileSync(join(PAGE, "style.css"), "utf8")]],
  ["/playground.js", ["text/javascript", () => (script ??= bundle())]],
  ["/playground.json", ["application/json", exampleInputs]],
]);

export async function playgroundAsset(pathname: string): Promise<Page | undefined> {
  const [type, read] = FILES.get(pathname) ?? [];
  return (
    read && {
      body: await read(),
      contentType: `${type}; charset=utf-8`,
      headers: { "content-security-policy": POLICY },
    }
  );
}
