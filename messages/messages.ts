import { messagesFrom } from "./message.ts";

export const catalogue = {
  "internal-error": {
    meaning: "typewitness met a fault of its own. A file that it names was left as it was.",
    next: "Please report it, with the stack trace that TYPEWITNESS_DEBUG=1 prints.",
  },
} as const;

export const message = messagesFrom(catalogue);
