import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "no-room-for-annotation": {
    meaning:
      "The target version has no syntax for annotating this statement, as where another statement follows it on its line and a type comment is needed.",
    next: "Give the statement a line of its own, with one plain target.",
  },
  "unsafe-rewrite": {
    meaning:
      "The last check before writing found that the new text differs in more than annotations, or has an annotation that would fail when Python evaluates it. The file was left as it was.",
    next: "This is a fault in typewitness: please report it with the lines named. Other files are not affected.",
  },
} as const;

export const message = messagesFrom(catalogue);
