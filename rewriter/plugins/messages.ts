import { messagesFrom } from "../../messages/message.ts";

export const catalogue = {
  "annotations-act": {
    meaning:
      "A library, or the project's own code, acts on this function's annotations, so a new one changes what it does.",
    next: "Pass --active-annotations to annotate it anyway, and run your tests afterwards.",
  },
  "left-alone": {
    meaning: "The function is overloaded or compiled, or a plugin forbids annotating it.",
    next: "Annotate it by hand if it needs types.",
  },
  "plugins-loaded": {
    meaning: "The command runs code that the project's configuration names, with your permissions.",
    next: "Pass --no-plugins in a checkout that you do not trust.",
  },
  "plugin-missing": {
    meaning: "An entry of `plugins` names no file, npm package or Python module.",
    next: "Install it, or correct the entry. A path is relative to pyproject.toml.",
  },
  "plugin-broken": {
    meaning:
      "A JavaScript plugin could not be loaded, lacks its entry, threw or gave a bad answer.",
    next: "Fix the plugin, or take it out of `plugins` in pyproject.toml.",
  },
} as const;

export const message = messagesFrom(catalogue);
