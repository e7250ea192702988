/** Parses the stubs that most runs read, so that no run has to. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot, typeshedFolder } from "../project/installation.ts";
import { loadParser, parseText } from "../rewriter/python/source/parse.ts";
import { PREPARED_FOLDER, prepare } from "../rewriter/python/source/prepared.ts";

const MODULES = `builtins typing typing_extensions types abc _typeshed collections collections.abc
  _collections_abc sys os os.path posixpath genericpath pathlib io _io re enum dataclasses functools
  itertools operator _operator contextlib datetime time decimal _decimal numbers math random json
  logging argparse inspect ast _ast codecs threading subprocess socket _socket tempfile shutil
  warnings weakref urllib.parse unittest.case unittest.mock asyncio asyncio.events
  asyncio.tasks`.split(/\s+/);

export async function prepareTypeshed(outdir: string): Promise<void> {
  const stubs = MODULES.flatMap((name) => {
    const stem = join(typeshedFolder(), "stdlib", ...name.split("."));
    const file = [`${stem}.pyi`, join(stem, "__init__.pyi")].find((it) => existsSync(it));
    return file ? [{ name, bytes: readFileSync(file) }] : [];
  });
  const parser = join(packageRoot, "rewriter", "python", "source");
  const hash = createHash("sha256");
  for (const { bytes } of stubs) hash.update(bytes);
  for (const name of readdirSync(parser).sort()) hash.update(readFileSync(join(parser, name)));
  const digest = hash.digest("hex");

  const folder = join(outdir, PREPARED_FOLDER);
  const stamp = join(folder, "made-from");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  mkdirSync(folder, { recursive: true });
  await loadParser();
  for (const { name, bytes } of stubs)
    writeFileSync(join(folder, `${name}.tree`), prepare(bytes, parseText(bytes.toString())));
  writeFileSync(stamp, digest);
}
