// The public names of the checkout at `root`, as flat lists of text.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { parse } from "yaml";

export const load = (root, path) => import(pathToFileURL(join(root, path)).href);

const sorted = (names) => [...new Set(names)].sort();
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** Each property as `a.b`, and each choice as `a.b=c`, however the schema's alternatives are nested. */
function namesInSchema(schema, path) {
  if (!(schema instanceof Object)) return [];
  const choices = schema.enum ?? ("const" in schema ? [schema.const] : []);
  const { anyOf = [], oneOf = [], allOf = [], items, additionalProperties, properties = {} } = schema;
  return [
    ...choices.map((choice) => `${path}=${choice}`),
    ...[...anyOf, ...oneOf, ...allOf, items, additionalProperties].flatMap((inner) => namesInSchema(inner, path)),
    ...Object.entries(properties).flatMap(([name, inner]) => [
      `${path}.${name}`,
      ...namesInSchema(inner, `${path}.${name}`),
    ]),
  ];
}

function stepNames({ name, shorthand, options }) {
  return [name, ...(shorthand ? [`${name}: <${shorthand}>`] : []), ...namesInSchema(options, name)];
}

function exportedTypes(file) {
  const text = readFileSync(file, "utf8");
  return [
    ...matches(text, /\btype (\w+)/g),
    ...matches(text, /export type \{(.*?)\}/gs).flatMap((list) => list.match(/\w+/g)),
    ...matches(text, /export \* from "(.*?)"/g).flatMap((path) => exportedTypes(join(dirname(file), path))),
  ];
}

function exportedValues(library) {
  return Object.entries(library).flatMap(([name, value]) => {
    const members = Object.getOwnPropertyNames(value?.prototype ?? {}).filter((member) => member !== "constructor");
    return [name, ...members.map((member) => `${name}#${member}`)];
  });
}

async function commandNames(root) {
  const help = async (...words) =>
    (await promisify(execFile)(process.execPath, [join(root, "cli/main.ts"), ...words, "--help"])).stdout;
  const flagsIn = (text) => matches(text, /^ {2}((?:-\w, )?--[\w-]+)/gm).flatMap((flags) => flags.split(", "));
  const top = await help();
  const commands = matches(/^Commands:\n(.*?)\n\n/ms.exec(top)[1], /^ {2}(\w[\w-]*)/gm);
  const names = [...commands, ...flagsIn(top)];
  for (const command of commands.filter((name) => name !== "help")) {
    names.push(...flagsIn(await help(command)).map((flag) => `${command} ${flag}`));
  }
  return names;
}

function stackNames(root) {
  const files = readdirSync(join(root, "aws")).filter((name) => name.endsWith(".yml"));
  const texts = ["serverless.yml", ...files.map((name) => `aws/${name}`)].map((path) =>
    readFileSync(join(root, path), "utf8"),
  );
  const under = (section) => texts.flatMap((text) => Object.keys(parse(text)[section] ?? {}));
  return {
    parameters: sorted(texts.flatMap((text) => matches(text, /\$\{param:(\w+)/g))),
    functions: sorted(under("functions")),
    resources: sorted(under("Resources")),
    outputs: sorted(under("Outputs")),
  };
}

export async function declaredNames(root) {
  const library = await load(root, "lib/index.ts");
  const served = await load(root, "lib/http/routes/index.ts");
  // The first release has them as a list.
  const routes = served.routes ?? (await served.allRoutes());
  const recipe = library.recipeJsonSchema();
  return {
    steps: sorted(library.describeSteps().flatMap(stepNames)),
    recipeKeys: sorted(namesInSchema({ properties: { ...recipe.properties, steps: {} } }, "recipe")),
    exports: sorted([...exportedValues(library), ...exportedTypes(join(root, "lib/index.ts"))]),
    commands: sorted(await commandNames(root)),
    routes: sorted(routes.map(({ key }) => key)),
    ...stackNames(root),
  };
}

function fieldsOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, path));
  if (!(value instanceof Object)) return [path];
  return Object.entries(value).flatMap(([name, inner]) => fieldsOf(inner, `${path}.${name}`));
}

/** The names that show only when a stack runs. work/ is the functions' own, and no promise. */
export function observedNames(objects, jobs, events) {
  const keys = Object.keys(objects).filter((key) => !key.startsWith("work/"));
  const reports = keys.filter((key) => key.endsWith("/report.json")).map((key) => JSON.parse(objects[key]));
  return {
    bucketKeys: sorted(keys.map((key) => key.replace(jobs.each, "<each>").replace(jobs.combined, "<combined>"))),
    reportFields: sorted(fieldsOf(reports, "report")),
    events: sorted(
      events.flatMap((entry) => fieldsOf(JSON.parse(entry.Detail), `${entry.Source}/${entry.DetailType}`)),
    ),
  };
}
