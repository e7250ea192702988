import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "file-unreadable": {
    meaning: "A source file cannot be opened, or is not a regular file.",
    next: "Check that it exists and that you may read it.",
  },
  "file-too-large": {
    meaning: "A source file is over the size limit.",
    next: "Split the file, or leave it out.",
  },
  "file-too-deep": {
    meaning: "A source file nests blocks or expressions past the limit.",
    next: "Break up the statement, or leave the file out.",
  },
  "encoding-unknown": {
    meaning: "A file's `coding:` comment names an encoding that cannot be read and written back.",
    next: "Correct the comment, or save the file as UTF-8.",
  },
  "encoding-invalid": {
    meaning: "A file's bytes are not text in its encoding, so Python would refuse it too.",
    next: "Save the file as UTF-8, or name its encoding in a `# coding:` comment.",
  },
  "encoding-too-narrow": {
    meaning: "An annotation needs a character that the file's encoding does not have.",
    next: "Save the file as UTF-8, and remove its `# coding:` comment.",
  },
  "syntax-error": {
    meaning: "A file is not valid Python in any version from 2.7 to 3.15.",
    next: "Fix the file and run again.",
  },
  "file-changed": {
    meaning: "A file changed on disk after it was read, so it was not written.",
    next: "Run the command again.",
  },
  "file-unwritable": {
    meaning: "A file could not be replaced, and is as it was.",
    next: "Check the permissions of the file and its folder, and the free space.",
  },
} as const;

export const message = messagesFrom(catalogue);

/** A fault at an offset of a text whose path is not known here. */
export class TextFault extends Error {
  readonly kind: keyof typeof catalogue;
  readonly offset: number;

  constructor(text: string, offset: number, kind: keyof typeof catalogue = "syntax-error") {
    super(text);
    this.kind = kind;
    this.offset = offset;
  }
}

/** "permission denied", from Node's "EACCES: permission denied, open '/a/b'". */
export function describeError(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(text)?.[1] ?? text;
}
