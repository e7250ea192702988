/** Builds the command as one script that cli/launcher.ts can start from V8's code cache. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";

/** A script from the cache cannot `import()`, so the launcher does that for it. */
const launcherImports: Plugin = {
  name: "launcher-imports",
  setup({ onLoad }) {
    onLoad({ filter: /plugins[\\/]load\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/\bimport\((?!")/g, "__import("),
      loader: "ts",
    }));
  },
};

export async function bundleCommand(outdir: string, options: BuildOptions): Promise<Metafile> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ["cli/main.ts"],
    format: "cjs",
    // Its ES module has a `require` of its own, which would hide ours.
    alias: {
      ...options.alias,
      "web-tree-sitter": createRequire(import.meta.url).resolve("web-tree-sitter"),
    },
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__url" },
    banner: { js: '(function (require, __dirname, __url, __import) { "use strict";' },
    footer: { js: "})" },
    plugins: [launcherImports],
    metafile: true,
    write: false,
  });
  const text = outputFiles[0]?.text ?? "";
  // One byte a character is quicker to read. esbuild escapes all but regular expressions and comments.
  const ascii = text.replace(
    /[\x80-\uffff]/g,
    (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const name = `command-${createHash("sha256").update(ascii).digest("hex").slice(0, 8)}.cjs`;
  writeFileSync(join(outdir, name), ascii);
  await build({
    ...options,
    entryPoints: { annotate: "cli/launcher.ts" },
    outdir,
    format: "esm",
    define: { BUNDLE: JSON.stringify(name) },
  });
  const stale = readdirSync(outdir).filter((it) => it.startsWith("command-") && it !== name);
  for (const old of stale.length ? [...stale, "compiled"] : [])
    rmSync(join(outdir, old), { recursive: true, force: true });
  return metafile;
}
