/** Bundles the command into dist/. Each `await import()` becomes a chunk that loads on first use. */
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = join(root, "dist");

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { annotate: "cli/main.ts" },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // These find native code or data beside their own files.
  external: ["better-sqlite3", "pyright", "tree-sitter-python", "web-tree-sitter"],
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  metafile: true,
  logLevel: "warning",
  plugins: [
    {
      name: "unwritten-modules",
      setup({ onResolve }) {
        onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) =>
          existsSync(join(resolveDir, path)) ? undefined : { external: true },
        );
      },
    },
  ],
});

await build({
  absWorkingDir: root,
  entryPoints: ["cli/page/page.ts", "cli/page/page.css"],
  outdir: join(outdir, "page"),
  bundle: true,
  minify: true,
  logLevel: "warning",
});

const built = new Set(Object.keys(metafile.outputs).map((path) => resolve(root, path)));
for (const name of existsSync(outdir) ? readdirSync(outdir) : []) {
  const file = join(outdir, name);
  if (name.endsWith(".js") && !built.has(file)) rmSync(file);
}
chmodSync(join(outdir, "annotate.js"), 0o755);
