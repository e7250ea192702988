import { messagesFrom } from "../../../messages/message.ts";

export const catalogue = {
  "check-without-recordings": {
    meaning: "`annotate check` has no recorded calls to compare the annotations with.",
    next: "Record some with `annotate run -- python -m pytest`.",
  },
  "check-python2": {
    meaning: "`annotate check` was given Python 2 source, which the checker cannot read.",
    next: "Name a mypy older than 0.980 with --mypy, or use --checker none.",
  },
  "watch-failed": {
    meaning: "The system cannot watch the project's files for `--watch`.",
    next: "Raise the limit on watched files (fs.inotify.max_user_watches on Linux).",
  },
};

export const message = messagesFrom(catalogue);
