import assert from "node:assert/strict";
import { constants } from "node:os";
import { test } from "node:test";
import { dedent } from "../support/project.ts";
import { recorded } from "../support/recorded.ts";
import { annotateInTerminal } from "../support/terminal.ts";

const fresh = recorded({
  "a.py": dedent`
    def double(n):
        return n * 2


    def total(prices):
        result = 0
        for price in prices:
            result += price
        return result


    def shout(word):
        return word.upper()
  `,
  "b.py": "def half(n):\n    return n / 2\n",
  "drive.py": "import a, b\na.double(1), a.total([1, 2]), a.shout('x'), b.half(2)\n",
});

/** Answers each prompt in turn, and gives the signatures that the files then have. */
function review(answers: string[], checker = "none") {
  const project = fresh();
  const typing = answers.map(
    (keys) => ["]? ", /^\w*$|\?/.test(keys) ? `${keys}\n` : keys] as const,
  );
  const screen = annotateInTerminal(["-i", "--checker", checker, "a.py", "b.py"], typing, {
    cwd: project.root,
  });
  const source = project.read("a.py") + project.read("b.py");
  return { ...screen, source, annotated: source.match(/(?<=^def )\w+(?=.*->)/gm) ?? [] };
}

test("what is accepted is verified and written, and what is skipped leaves no import", () => {
  const { annotated, source, text, ending } = review(["y", "n", "y", "n"], "pyright");
  assert.deepEqual([ending, annotated], [0, ["double", "shout"]]);
  assert.doesNotMatch(source, /import/);
  assert.match(text, /a\.py:1 {2}double\n.*\n-def double\(n\):\n\+def double\(n: int\) -> int:/);
  assert.match(text, /Added 4 annotations to 1 file, verified by pyright/);
});

test("another candidate can be chosen, or none", () => {
  const { source, text } = review(["n", "c", "1", "2", "c", "2", "0", "y", "q"]);
  const [, first, second] =
    /\n {2}1 {2}(\S+) .*\n {2}2 {2}(\S+) .*\n(?:.*\n)*?Which type/.exec(
      text.slice(text.indexOf("Which slot")),
    ) ?? [];
  assert.notEqual(first, second);
  assert.ok(source.includes(`def total(prices: ${second}):`), text);
});

test("q keeps what was accepted, and k takes an answer back", () => {
  assert.deepEqual(review(["y", "y", "k", "q"]).annotated, ["double"]);
});

test("a and d answer for the rest of a file", () => {
  assert.deepEqual(review(["n", "a", "d"]).annotated, ["total", "shout"]);
});

test("e shows the evidence, and anything unknown shows the keys", () => {
  const { text, annotated } = review(["e", "?", "\x04"]);
  assert.match(text, /double:n {2}int.*\n {2}passed +int +from drive\.py:2/);
  assert.match(text, /k - go back/);
  assert.deepEqual(annotated, []);
});

test("Ctrl-C writes nothing", () => {
  const { ending, annotated } = review(["y", "\x03"]);
  assert.deepEqual([ending, annotated], [-constants.signals.SIGINT, []]);
});

test("a choice that fails verification is reported, and not written", () => {
  const project = recorded({
    "size.py": "def size(text, blank):\n    return 0 if blank else len(text)\n",
    "drive.py": "from size import size\nsize(None, True), size('a', False)\n",
  })();
  const typing = ["c", "1", "1", "y"].map((keys) => ["]? ", `${keys}\n`] as const);
  const { text } = annotateInTerminal(["-i", "size.py"], typing, { cwd: project.root });
  assert.match(
    text,
    /size:text is withheld.*rejected before.*size:text stays bare.*\[choice-rejected\]/s,
  );
  assert.match(project.read("size.py"), /^def size\(text, blank: bool\) -> int:/);
});
