import { messagesFrom } from "../messages/message.ts";

export const catalogue = {
  "output-unwritable": {
    meaning: "Standard output leads to a full disk or a broken device, so it is incomplete.",
    next: "Free some space, or send it elsewhere.",
  },
  "report-unwritable": {
    meaning: "The folder given to `--html` cannot be written, or has an `index.html` of its own.",
    next: "Name another folder.",
  },
} as const;

export const message = messagesFrom(catalogue);
