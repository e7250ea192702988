import { messagesFrom } from "../../messages/message.ts";

export const catalogue = {
  "never-ran": {
    meaning: "No recorded run called the function, and its source does not tell the type.",
    next: "Add a test that calls it and record again, or annotate it by hand.",
  },
  "no-evidence": {
    meaning: "The function ran, but this slot saw only `None`, test doubles or calls that raised.",
    next: "Add a test that passes a real value and record again, or annotate it by hand.",
  },
  "too-varied": {
    meaning: "The slot takes values of many unrelated types, so only `Any` would be true.",
    next: "See the types with `annotate explain`, and choose `object`, a protocol or `Any` by hand.",
  },
  "only-any": {
    meaning:
      "What was seen is a class that cannot be named at that place, or the source hands over values of any type.",
    next: "See what was seen with `annotate explain`, and choose a base class, a protocol or `Any` by hand.",
  },
  "low-confidence": {
    meaning: "The slot has a type, but its grade is below the one that `--confidence` asks for.",
    next: "See it with `annotate explain`, review such types with `annotate -i --confidence guess`, or add a test.",
  },
  "parameter-type-unknown": {
    meaning:
      "An entry of the setting `parameter-types` is no type, or names a class that does not exist.",
    next: 'Give each class with its module, as in `request = "django.http.HttpRequest"`.',
  },
  "function-changed": {
    meaning: "The function's code differs from the code that was recorded.",
    next: "Record again with `annotate run`.",
  },
} as const;

export const message = messagesFrom(catalogue);
