/** Configuration files as editors save them and people type them. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadProject } from "../../project/project.ts";
import { succeeded } from "../support/cli.ts";
import { type Files, tempProject } from "../support/project.ts";

const SETUP = "[options]\npython_requires = >=3.11\n\n[flake8]\nmax-line-length = 120\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const settingsOf = (files: Files) => loadProject(tempProject(files).root).settingsFor("m");

const SPELLINGS = {
  "keys in capitals": SETUP.replace(/^[\w-]+/gm, (key) => key.toUpperCase()),
  "double quotes": SETUP.replace(/ = (.*)/g, ' = "$1"'),
  "single quotes": SETUP.replace(/ = (.*)/g, " = '$1'"),
  colons: SETUP.replaceAll(" = ", ": "),
  "values on the next line": SETUP.replaceAll(" = ", " =\n    "),
  "trailing comments": SETUP.replace(/ = (.*)/g, " = $1  # not 2.7, or 79"),
  "indented keys": SETUP.replace(/^(?=\w)/gm, "  "),
  "dashes for underscores": SETUP.replace("python_", "python-").replace("max-line-", "max_line_"),
  "the same keys in another section": `[other]\npython_requires = 2.7\nmax-line-length = 9\n${SETUP}`,
  CRLF: SETUP.replaceAll("\n", "\r\n"),
  CR: SETUP.replaceAll("\n", "\r"),
  "a byte-order mark": `\uFEFF${SETUP}`,
  "UTF-16LE": utf16(`\uFEFF${SETUP}`),
  "UTF-16BE": utf16(`\uFEFF${SETUP}`).swap16(),
};

for (const [name, content] of Object.entries(SPELLINGS)) {
  test(`setup.cfg with ${name}`, () => {
    const { targetVersion, lineLength } = settingsOf({ "setup.cfg": content });
    assert.deepEqual([targetVersion, lineLength], [[3, 11], 120]);
  });
}

test("a pyproject.toml that is not UTF-8 is refused, with its encoding as the cause", () => {
  const text = "[tool.typewitness]\nline-length = 70\n";
  const encodings: [string, Buffer][] = [
    ["UTF-16LE", utf16(`\uFEFF${text}`)],
    ["UTF-16LE", utf16(text)],
    ["UTF-16BE", utf16(`\uFEFF${text}`).swap16()],
    // In Shift JIS, the second byte of 表 is a backslash.
    ["something other than UTF-8", Buffer.from('name = "\x95\x5c"\n', "latin1")],
    ["UTF-32", utf16(`\uFEFF${text}`.replace(/./gs, "$&\0"))],
  ];
  for (const [encoding, bytes] of encodings) {
    assert.throws(() => settingsOf({ "pyproject.toml": bytes }), {
      reason: {
        name: "settings-unreadable",
        path: "pyproject.toml",
        text: `It is encoded as ${encoding}.`,
        next: "Save it as UTF-8.",
      },
    });
  }
});

test("a newline or tab in a file's name keeps to its row of the report", () => {
  const project = tempProject({ "pyproject.toml": "", "a\nb\tc.py": "def f(x): pass\n" });
  const rows = succeeded(project.annotate("report", "--checker", "none")).stdout.split("\n");
  assert.match(rows[2], /^a\\nb\\tc\.py +2 /);
  assert.equal(rows[2].length, rows[0].length);
});
