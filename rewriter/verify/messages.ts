import { messagesFrom } from "../../messages/message.ts";

export const catalogue = {
  "checker-rejects": {
    meaning: "With this annotation the checker reports an error that it did not report before.",
    next: "Fix the code at that place, or write it anyway with --on-error keep or ignore.",
  },
  "checker-finding": {
    meaning:
      "The checker finds errors under some annotations, all of one cause, that no other type avoids.",
    next: "Fix the cause and run again, or write them anyway with --on-error keep or ignore.",
  },
  "depends-on-withheld": {
    meaning: "The annotation shares a type variable with one that could not be written.",
    next: "Fix what was reported for the other slot, and run again.",
  },
  "repair-limit": {
    meaning:
      "The cause of an error could not be narrowed down in time, so many slots were withheld.",
    next: "Annotate fewer files at a time, or allow more seconds with --time-budget.",
  },
  "time-budget": {
    meaning: "The time budget ran out. Only what was verified by then is annotated.",
    next: "Allow more seconds with --time-budget. The checks that were finished are not repeated.",
  },
  "unverified-python2": {
    meaning: "Python 2 source is annotated without a check, as the checker cannot read it.",
    next: "Name a mypy older than 0.980, installed as mypy[python2], with --mypy.",
  },
  "unverified-ignored": {
    meaning:
      "The checker's configuration silences every error in the file, so nothing verifies it.",
    next: "Remove the file from ignore_errors for mypy, or from ignore for pyright.",
  },
  "importer-unchecked": {
    meaning: "The checker cannot read a file that imports an annotated module, and leaves it out.",
    next: "Fix that file, or exclude it in the checker's configuration.",
  },
};

export const message = messagesFrom(catalogue);
