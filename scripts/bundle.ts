/** Bundles the command, its worker thread and the API. */
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { packageRoot } from "../project/installation.ts";
import { bundleCommand } from "./command-bundle.ts";
import { prepareTypeshed } from "./typeshed.ts";

/** These find native code or data beside their own files. */
const UNBUNDLED = ["better-sqlite3", "pyright", "tree-sitter-python"];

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
  const forNode = {
    ...common,
    platform: "node",
    target: "node20",
    alias: replacements,
    external: UNBUNDLED.filter((name) => !(name in replacements)),
  } satisfies BuildOptions;
  const { metafile } = await build({
    ...forNode,
    entryPoints: { worker: "cli/batches/worker.ts", api: "api/index.ts" },
    outdir,
    splitting: true,
    format: "esm",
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

  const command = await bundleCommand(outdir, forNode);
  await prepareTypeshed(outdir);

  // Only now, so that a command that is running keeps its chunks for as long as can be.
  const built = new Set(Object.keys(metafile.outputs).map((path) => resolve(packageRoot, path)));
  for (const name of readdirSync(outdir)) {
    const file = resolve(outdir, name);
    if (name.endsWith(".js") && name !== "annotate.js" && !built.has(file)) rmSync(file);
  }
  writeFileSync(
    join(outdir, "third-party-licenses.txt"),
    licencesOf({ ...command, inputs: { ...command.inputs, ...metafile.inputs } }),
  );
  chmodSync(join(outdir, "annotate.js"), 0o755);
}
