import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "inline-needs-python-3": {
    meaning: "Inline annotations were asked for in a file that must run on Python 2.",
    next: "Port the file first, and pass --target-version with the oldest Python 3 that must run it.",
  },
  "no-other-form": {
    meaning:
      "The other form cannot say the same: a `for`, `with`, chained or unpacking assignment takes only a comment, and a name without a value takes only an inline annotation.",
    next: "Leave it, since checkers read both forms, or restate it by hand.",
  },
  "type-comment-unreadable": {
    meaning: "A type comment is not a valid type, or does not fit its function's parameters.",
    next: "Correct the comment, then run annotate convert again.",
  },
  "conversion-changes-behaviour": {
    meaning:
      "The program reads annotations at this place, as a dataclass or a web framework does, so adding or removing one could change what it does.",
    next: "Convert it by hand if the change is harmless.",
  },
} as const;

export const message = messagesFrom(catalogue);
