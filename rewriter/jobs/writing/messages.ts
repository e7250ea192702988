import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "write-interrupted": {
    meaning: "A write was stopped. Each file is whole, and is either as it was or fully annotated.",
    next: "Run the command again for the rest, or take it back with `annotate undo`.",
  },
  "test-interrupted": {
    meaning: "A write with `--test` was stopped while it was being tried, and has been taken back.",
    next: "Run the command again.",
  },
  "write-in-progress": {
    meaning: "Another `annotate` is writing to this project, or trying a write with `--test`.",
    next: "Wait for it to end.",
  },
  "undo-unavailable": {
    meaning:
      "The files' old bytes cannot be kept in the store's folder, or cannot be read from there.",
    next: "Check that the folder is writable and the disk has room. Use version control to go back.",
  },
  "nothing-to-undo": {
    meaning: "No write has been made in this project, or the last one has been undone.",
    next: "Run it inside the project that was written to. Only the last write is kept.",
  },
  "edited-since-write": {
    meaning:
      "The file was edited or removed after annotate wrote it, so restoring it would lose work.",
    next: "Take your edit back and run `annotate undo` again, or use version control.",
  },
  "test-fails-already": {
    meaning:
      "The command of `--test` fails without the new annotations too, so it cannot judge them.",
    next: "Make it pass, or leave out the tests that fail.",
  },
  "annotations-break-test": {
    meaning: "The command of `--test` fails with these annotations and passes without them.",
    next: "Something acts on them. Annotate it by hand, or keep passing --test to leave it bare.",
  },
} as const;

export const message = messagesFrom(catalogue);
