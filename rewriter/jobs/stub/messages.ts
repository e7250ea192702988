import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "stub-target-not-found": {
    meaning: "The target is neither a path nor a module that the interpreter can import.",
    next: "Give the name that you import it by, and its interpreter with --python.",
  },
  "stub-already-typed": {
    meaning: "The package has types of its own or in typeshed, which a stub would hide.",
    next: "Pass --force to write stubs for it anyway.",
  },
  "stub-not-recorded": {
    meaning: "No recorded run reached the target, so its stubs hold only what the source tells.",
    next: "Record it first: annotate run --include PACKAGE -- python -m pytest",
  },
  "stub-exists": {
    meaning: "A stub is there already, without the first line that marks ours.",
    next: "Pass --force to replace it, or choose another folder with -o.",
  },
  "stub-unwritable": {
    meaning: "A stub could not be written.",
    next: "Choose another folder with -o.",
  },
  "stub-not-found-by-checker": {
    meaning: "The folder of stubs is not one that this checker searches.",
    next: "Name it in the checker's settings.",
  },
  "stub-has-error": {
    meaning: "A checker still rejects a line of a stub after every repair.",
    next: "Correct the line by hand, and remove the stub's first line to keep the edit.",
  },
  "extension-unloadable": {
    meaning: "An extension module raised, crashed or hung as it was imported for inspection.",
    next: "Check that this interpreter can import it; --python chooses another.",
  },
} as const;

export const message = messagesFrom(catalogue);
