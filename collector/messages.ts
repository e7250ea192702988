import { messagesFrom } from "../messages/message.ts";

export const catalogue = {
  "command-not-found": {
    meaning: "The command given to `annotate run` does not exist or cannot be executed.",
    next: "Check its spelling, and activate the virtual environment that has it.",
  },
  "no-python-started": {
    meaning: "No Python process that typewitness could reach ran below the command.",
    next: "Give a command that runs Python, such as `annotate run -m pytest`. If it did, Python was started with -I, -E or -S, or with PYTHONPATH replaced: see docs/collecting.md.",
  },
  "nothing-recorded": {
    meaning: "Python ran, but no function of the project was called.",
    next: "Run from the project's folder, and check --exclude. For an installed package, pass `--include PACKAGE`.",
  },
  "collection-stopped": {
    meaning: "A process stopped collecting, or could not start to. The program went on.",
    next: "What was recorded before that is kept. If the cause is not your environment, report it as a bug.",
  },
  "python-unsupported": {
    meaning: "An interpreter ran that the shim does not support.",
    next: "Collect with CPython 2.7 or 3.6 and later.",
  },
  "python-partly-supported": {
    meaning:
      "This Python's bytecode or frames differ from what the shim knows, so it records less.",
    next: "Upgrade typewitness, or collect with an earlier Python. What was recorded is sound.",
  },
  "installed-copy-differs": {
    meaning: "The code that ran was an installed copy that differs from the project's source.",
    next: "Install the project again, or with `pip install -e .`, and repeat the run.",
  },
  "plugin-failed": {
    meaning:
      "A Python plugin is missing, lacks its entry or raised. Collection went on without it.",
    next: "Correct the plugin, or its entry under `plugins` in pyproject.toml.",
  },
  "journal-unwritable": {
    meaning: "Observations could not be written: the disk is full or the folder is read-only.",
    next: "Free some space, or choose another place with --db, and repeat the run.",
  },
  "journal-unreadable": {
    meaning: "One process's file of observations is damaged or from a newer release.",
    next: "Upgrade typewitness if a newer one wrote it; otherwise delete the file and repeat the run.",
  },
  "store-damaged": {
    meaning: "The store is damaged, or the file is not a store.",
    next: "Check --db, or record again with `annotate run --fresh`, which sets the file aside.",
  },
  "store-too-new": {
    meaning: "The store was written by a newer release of typewitness.",
    next: "Upgrade typewitness, or name another store with --db.",
  },
  "store-unwritable": {
    meaning: "The store could not be opened or written. What it held is unharmed.",
    next: "Free some space or correct the permissions, or name another store with --db.",
  },
  "store-busy": {
    meaning: "Another process kept the store locked for a minute.",
    next: "Wait for that process to end, and try again.",
  },
  "merge-source-unknown": {
    meaning: "A source given to `annotate merge` is missing, or of no kind that it reads.",
    next: "Give a store, a folder of stores, a type_info.json file or a MonkeyType database.",
  },
} as const;

export type MessageName = keyof typeof catalogue;

export const message = messagesFrom(catalogue);
