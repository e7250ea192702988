import { messagesFrom } from "../messages/message.ts";

export const catalogue = {
  "settings-unreadable": {
    meaning:
      "A configuration file such as `pyproject.toml` cannot be read, is in the wrong encoding, or is not valid TOML.",
    next: "Correct the file and run again.",
  },
  "setting-unknown": {
    meaning: "`[tool.typewitness]` has a key that is not a setting, or not one for that table.",
    next: "Remove or rename the key.",
  },
  "setting-invalid": {
    meaning: "A setting has a value that it cannot take.",
    next: "Correct the value.",
  },
  "python-unusable": {
    meaning: "The interpreter named by `--python` or the `python` setting does not run.",
    next: "Name a Python executable, or leave it out to use the one that was recorded.",
  },
  "path-not-found": {
    meaning: "A path on the command line does not exist.",
    next: "Name a Python file, a folder or FILE:QUALNAME.",
  },
  "not-python": {
    meaning:
      "A named file has the extension of some other kind of file, and no `#!` line for Python.",
    next: "Name a .py file, a script or a folder.",
  },
  "path-unreadable": {
    meaning: "A folder cannot be listed.",
    next: "Check its permissions.",
  },
  "path-outside-project": {
    meaning: "A path lies outside the project that the other paths belong to.",
    next: "Run the command once for each project.",
  },
  "no-python-files": {
    meaning: "A folder has no Python file but for ignored files, virtual environments and tests.",
    next: "Name the files, or the test folder itself, to include them.",
  },
  "all-excluded": {
    meaning: "`--exclude` matches every file that the paths name.",
    next: "Narrow the pattern, or name other paths.",
  },
  "nothing-changed": {
    meaning: "With `--since`, none of the files differs from the commit where the branch began.",
    next: "Name an earlier commit, or leave out --since.",
  },
  "not-a-repository": {
    meaning:
      "`--since` was given for a project that is in no git work tree, or none that git trusts.",
    next: "Run it in a clone of the project, or leave out --since.",
  },
  "ref-unknown": {
    meaning: "What follows `--since` names no commit in this clone.",
    next: "Name one such as main, origin/main or HEAD~3. A CI checkout may have to fetch it first.",
  },
  "no-merge-base": {
    meaning: "HEAD shares no history with the ref of `--since`, as happens in a shallow clone.",
    next: "Fetch the history: `git fetch --unshallow`, or `fetch-depth: 0` in GitHub Actions.",
  },
  "git-failed": {
    meaning: "`--since` needs git, which is missing or could not read the repository.",
    next: "Check that `git status` works here, or leave out --since.",
  },
} as const;

export const message = messagesFrom(catalogue);
