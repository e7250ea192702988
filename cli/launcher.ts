#!/usr/bin/env node
/**
 * Starts the bundled command from V8's code cache, which spares a third of a short run. As with
 * `__pycache__`, the first run of each command writes the cache, and a read-only install does without.
 */
import { createRequire } from "node:module";

/** The bundle's file name, which changes with its text. The build fills it in. */
declare const BUNDLE: string;

// An `import` of these would load much that they otherwise load on first use.
const load = createRequire(import.meta.url);
const fs = load("node:fs") as typeof import("node:fs");
const { dirname, join } = load("node:path") as typeof import("node:path");
const { Script } = load("node:vm") as typeof import("node:vm");

const filename = load.resolve(`./${BUNDLE}`);
const command = /^(run|explain|report|check|convert|undo|stub|merge|help|--help|--version)$/.exec(
  process.argv[2] ?? "--help",
)?.[0];
const cacheFile = join(
  dirname(filename),
  "compiled",
  `${BUNDLE}-${process.version}-${command ?? "annotate"}`,
);

function readCache(): Buffer | undefined {
  try {
    return fs.readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

// Inference spreads its time over thousands of functions. Node 20 optimises them so eagerly that this
// takes two fifths of a run's CPU time, gains nothing, and leaves the checker no core. Later
// versions have no such flag.
if (process.version.startsWith("v20.") && /^(annotate|explain|report)$/.test(command ?? "annotate"))
  (load("node:v8") as typeof import("node:v8")).setFlagsFromString("--interrupt-budget=400000");

const cachedData = readCache();
const script = new Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });

function flagsTag(): number {
  return (load("node:v8") as typeof import("node:v8")).cachedDataVersionTag();
}

/** At the end of a run that went well, since only the functions that ran are compiled. */
function writeCache(status: number, flagsAtStart: number): void {
  if (status !== 0 || flagsTag() !== flagsAtStart) return;
  const draft = `${cacheFile}.${process.pid}`;
  try {
    fs.mkdirSync(dirname(cacheFile), { recursive: true });
    const descriptor = fs.openSync(draft, "w");
    fs.writeFileSync(descriptor, script.createCachedData());
    // V8 trusts the bytes, so a crash must not leave half of them.
    fs.fsyncSync(descriptor);
    fs.closeSync(descriptor);
    fs.renameSync(draft, cacheFile);
  } catch {
    // The next run is only slower.
  }
}

/** These two take 10 ms to load, and the main command imports them without using them. */
function loadOnUse(name: string): unknown {
  if (name !== "node:child_process" && name !== "node:crypto") return load(name);
  return new Proxy({}, { get: (_, key) => load(name)[key] });
}

// V8 refuses a cache that was made under other flags, so only a plain run makes one.
const isPlain = !process.execArgv.length && !process.env.NODE_OPTIONS;
if (isPlain && (!cachedData || script.cachedDataRejected)) {
  const flagsAtStart = flagsTag();
  process.on("exit", (status) => writeCache(status, flagsAtStart));
}
script.runInThisContext()(
  loadOnUse,
  dirname(filename),
  import.meta.url,
  (url: string) => import(url),
);
