import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "entry-drifted": {
    meaning: "A function stands too far from the line that its entry in `type_info.json` gives.",
    next: "Record again, or raise --max-line-drift.",
  },
  "entry-mismatched": {
    meaning: "A function's parameters are not those that pyannotate, dmypy or MonkeyType recorded.",
    next: "Record the function again.",
  },
  "entry-unmatched": {
    meaning:
      "pyannotate, dmypy or MonkeyType recorded a file or function that the project does not have.",
    next: "Run the command in the project that was recorded, or record again.",
  },
  "entry-missing": {
    meaning: "`type_info.json` has no entry for a function, so it is left as it is.",
    next: "Record a call of the function.",
  },
  "entry-not-simple": {
    meaning:
      "With `--only-simple`, a function has a type other than `None`, `bool`, `int`, `float`, `str` and `bytes`.",
    next: "Run the command without --only-simple.",
  },
  "stated-type-unknown": {
    meaning: "A signature in `type_info.json` names something that is not a type.",
    next: "Write the name with its module, as in `shop.cart.Cart` or `shop.cart:Cart.Line`.",
  },
  "max-fixes-reached": {
    meaning:
      "As many functions as the environment variable `MAXFIXES` allows are annotated already.",
    next: "Run the command again, or unset MAXFIXES.",
  },
} as const;

export const message = messagesFrom(catalogue);
