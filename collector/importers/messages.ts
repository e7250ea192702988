import { messagesFrom } from "../../messages/message.ts";

export const catalogue = {
  "type-info-unreadable": {
    meaning: "A `type_info.json` file cannot be opened, or is not a JSON list of functions.",
    next: "Name a file that `collect_types.dump_stats` or `dmypy suggest --json` wrote.",
  },
  "monkeytype-unreadable": {
    meaning: "A MonkeyType database is damaged, or locked by another process.",
    next: "Wait for `monkeytype run` to end, or record again with `annotate run`.",
  },
  "entry-unreadable": {
    meaning:
      "Part of a `type_info.json` file or MonkeyType database is malformed, and was left out.",
    next: "Correct the entry, or record again with `annotate run`.",
  },
} as const;

export const message = messagesFrom(catalogue);
