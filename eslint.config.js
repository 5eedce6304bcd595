import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

/** The folders of lib/, lowest first. A folder imports from its own row and the rows above it in this list. */
const layers = [
  ["values", "schema", "kernels"],
  ["algorithms", "collections"],
  ["table"],
  ["steps", "columns"],
  ["storage", "engine", "formats", "recipe", "watch"],
  ["http", "jobs"],
  ["functions", "cli", "local", "scripts", "playground"],
];
const knowsAws = ["storage", "jobs"];

const layerRules = layers.slice(0, -1).flatMap((row, level) =>
  row.map((folder) => {
    const higher = layers.slice(level + 1).flat();
    // A second collection has the options of an input, which are a schema and no more.
    const exempt = folder === "steps" ? "(?!formats/options\\.ts)" : "";
    const patterns = [{ regex: `^(\\.\\./)+${exempt}(${higher.join("|")})/`, message: "Imports point one way." }];
    if (!knowsAws.includes(folder)) patterns.push({ regex: "^@aws-sdk/", message: "Only storage and jobs know AWS." });
    if (folder !== "engine") patterns.push({ regex: "^@duckdb/", message: "Only the engine loads DuckDB." });
    if (level < 4) patterns.push({ regex: "^node:(fs|net|http|child_process)", message: "No I/O at this level." });
    return { files: [`lib/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
  }),
);

export default defineConfig(
  globalIgnores(["dist", ".serverless", ".build", ".bench", "coverage"]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["**/*.ts"],
    ignores: ["test/**", "playground/test/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
      eqeqeq: "error",
      "no-useless-rename": "error",
      "object-shorthand": ["error", "properties"],
    },
  },
  layerRules,
);
