/** Bundles the command. Each `await import()` becomes a chunk that loads on first use. */
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build, type Metafile } from "esbuild";
import { packageRoot } from "../project/installation.ts";
import { prepareTypeshed } from "./typeshed.ts";

/** These find native code or data beside their own files. */
const UNBUNDLED = ["better-sqlite3", "pyright", "tree-sitter-python", "web-tree-sitter"];

function licencesOf({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const texts = [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(resolve(packageRoot, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => {
        const text = readFileSync(resolve(packageRoot, folder, name), "utf8");
        return `==== ${folder.replace(/^.*node_modules\//, "")}\n\n${text}`;
      }),
  );
  return texts.join("\n");
}

/** `replacements` maps a package to the file that stands in for it. */
export async function bundle(
  outdir: string,
  replacements: Record<string, string> = {},
): Promise<void> {
  const common = { absWorkingDir: packageRoot, bundle: true, logLevel: "warning" } as const;
  const { metafile } = await build({
    ...common,
    entryPoints: { annotate: "cli/main.ts", worker: "cli/batches/worker.ts", api: "api/index.ts" },
    outdir,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    alias: replacements,
    external: UNBUNDLED.filter((name) => !(name in replacements)),
    // Bundled CommonJS packages call `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
    metafile: true,
  });
  await build({
    ...common,
    entryPoints: ["cli/page/page.ts", "cli/page/page.css"],
    outdir: join(outdir, "page"),
    minify: true,
  });

  await prepareTypeshed(outdir);

  // Only now, so that a command that is running keeps its chunks for as long as can be.
  const built = new Set(Object.keys(metafile.outputs).map((path) => resolve(packageRoot, path)));
  for (const name of readdirSync(outdir)) {
    const file = resolve(outdir, name);
    if (name.endsWith(".js") && !built.has(file)) rmSync(file);
  }
  writeFileSync(join(outdir, "third-party-licenses.txt"), licencesOf(metafile));
  chmodSync(join(outdir, "annotate.js"), 0o755);
}
