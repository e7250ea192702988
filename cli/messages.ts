import { messagesFrom } from "../messages/message.ts";

export const catalogue = {
  "report-unwritable": {
    meaning: "The folder given to `--html` cannot be written, or has an `index.html` of its own.",
    next: "Name another folder.",
  },
} as const;

export const message = messagesFrom(catalogue);
