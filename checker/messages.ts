import { messagesFrom } from "../messages/message.ts";

export const catalogue = {
  "checker-missing": {
    meaning: "The chosen checker is not installed, or could not be started.",
    next: "Install it, or choose another with --checker.",
  },
  "checker-failed": {
    meaning: "The checker crashed, or stopped before it had checked everything.",
    next: "Run the checker by hand and fix what it names, or choose another with --checker.",
  },
  "checker-timeout": {
    meaning: "The checker gave no answer in time, and was stopped.",
    next: "Allow more seconds with --checker-timeout, or name fewer files.",
  },
  "checker-config": {
    meaning: "The checker rejects the project's configuration.",
    next: "Fix the configuration file, or choose another checker with --checker.",
  },
  "checker-config-ignored": {
    meaning: "The checker carries on without one of the project's settings.",
    next: "Correct or remove that setting.",
  },
  "mypy-not-installed": {
    meaning: "The project configures mypy but the interpreter lacks it, so pyright checks instead.",
    next: "Install mypy in that interpreter, or name one with --mypy.",
  },
  "import-not-installed": {
    meaning: "An imported package is not installed in the interpreter that the checker uses.",
    next: "Install it there, or name the right interpreter with --python.",
  },
  "import-untyped": {
    meaning: "An imported package is installed, but has no types.",
    next: "Write stubs for it with `annotate stub`.",
  },
  "import-needs-stubs": {
    meaning: "The types of an imported package are published as a separate stub package.",
    next: "Install the stub package.",
  },
  "import-outside-search-path": {
    meaning: "An imported module is in the project, but not where the checker looks.",
    next: "Add its folder to mypy_path for mypy, or to extraPaths for pyright.",
  },
  "import-no-such-module": {
    meaning: "A package is there, but the checker finds no such module inside it.",
    next: "Check the name and the package's version. A module made at run time needs a stub.",
  },
};

export const message = messagesFrom(catalogue);
