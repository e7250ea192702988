import { messagesFrom } from "../../messages/message.ts";

export const catalogue = {
  "no-recordings": {
    meaning: "There is no store, or nothing in it.",
    next: "Record your tests first: annotate run -- python -m pytest",
  },
  "file-not-reached": {
    meaning: "No recorded run reached this file, so only what its source makes certain is known.",
    next: "Record a test or program that uses it; runs accumulate.",
  },
  "module-skipped": {
    meaning: "The settings have `skip = true` for this module.",
    next: "Change its override in pyproject.toml to annotate it.",
  },
  declined: {
    meaning: "The slot's annotation was skipped in an interactive review.",
    next: "Run the command again to be asked again.",
  },
  "choice-rejected": {
    meaning:
      "A type that was accepted in an interactive review failed when all were verified together.",
    next: "Accept the functions that it depends on too, or choose another type.",
  },
  "function-not-found": {
    meaning: "The file has no function or class with the name, or at the line, after the colon.",
    next: "Write it as FILE:function, FILE:Class.method or FILE:LINE.",
  },
} as const;

export const message = messagesFrom(catalogue);
