import { type Message, messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "type-out-of-reach": {
    meaning:
      "The type is a class that cannot be named at this place: it is local to another function, hidden by another name, or cannot be imported.",
    next: "Move the class to the top level of a module, or annotate the slot by hand.",
  },
  "type-is-private": {
    meaning:
      "The type is a private class of another package, with no public base class. Its name may change in any release.",
    next: "Annotate the slot by hand, or import the class in this module to allow it.",
  },
  "type-unresolved-at-run-time": {
    meaning:
      "The program reads this annotation, and a name in it would not exist yet, or would need an import that could change what the program does.",
    next: "Import or define the type above this function, then run annotate again.",
  },
  "type-not-writable": {
    meaning: "The annotation needs quotes, and holds a string that cannot stand inside quotes.",
    next: "Pass --future-annotations, so that nothing needs quotes.",
  },
} as const;

export const message = messagesFrom(catalogue);

/** Ends the spelling of one annotation. Never leaves `render/`. */
export class Refusal extends Error {
  readonly reason: Message;

  constructor(name: keyof typeof catalogue, text: string) {
    super(text);
    this.reason = message(name, text);
  }
}
