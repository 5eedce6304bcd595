import { createRequire } from "node:module";
import type { Plugin } from "esbuild";

/**
 * When esbuild splits a bundle, `await import()` of a CommonJS package gives only `default`, where Node gives its named
 * exports too. This puts a module with those names in between.
 */
export const lazyCommonJs: Plugin = {
  name: "lazy-commonjs",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, importer }) => {
      if (kind !== "dynamic-import" || importer.includes("node_modules")) return undefined;
      const bundled = await bundler.resolve(path, { kind: "import-statement", resolveDir });
      if (bundled.external || bundled.errors.length > 0) return undefined;
      const names = Object.keys(await import(path));
      // Node marks a CommonJS module so. The bundle may take an ES build of the package instead.
      if (!names.includes("module.exports") || createRequire(importer).resolve(path) !== bundled.path) return undefined;
      const exported = names.filter((name) => /^[\w$]+$/.test(name) && name !== "default" && name !== "__esModule");
      const contents = `import all from "${path}"; export default all; export { ${exported.join()} } from "${path}";`;
      return { path: `${path}.mjs`, namespace: "lazy-commonjs", pluginData: { contents, resolveDir } };
    });
    bundler.onLoad({ filter: /./, namespace: "lazy-commonjs" }, ({ pluginData }) => pluginData);
  },
};
