import assert from "node:assert/strict";
import { constants } from "node:os";
import { test } from "node:test";
import { annotate, succeeded } from "../support/cli.ts";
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
  const typing = answers.map((keys) => ["]? ", keys] as const);
  const screen = annotateInTerminal(["-i", "--checker", checker, "a.py", "b.py"], typing, {
    cwd: project.root,
  });
  assert.ok(screen.isRestored, "The terminal was left in raw mode.");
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
  const { source, text } = review(["n", "c", "1\n", "2\n", "c", "2\n", "0\n", "y", "q"]);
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

test("e shows the evidence, and ? shows the keys", () => {
  const { text, annotated } = review(["e", "?", "\x04"]);
  assert.match(text, /double:n {2}int.*\n {2}passed +int +from drive\.py:2/);
  assert.match(text, /k - go back/);
  assert.deepEqual(annotated, []);
});

test("a key that means nothing says so, and an arrow is not its letter", () => {
  const { text, annotated } = review(["x", "\x1b[A", "k", "c", "9\n", "\n", "q"]);
  assert.equal(text.match(/That key means nothing here/g)?.length, 2);
  assert.match(text, /This is the first function.*9 is not one of the numbers/s);
  assert.deepEqual(annotated, []);
});

test("Enter after a key does no harm, and a pasted word is one answer", () => {
  assert.deepEqual(review(["y\r", "\rn", "yes\r", "q"]).annotated, ["double", "shout"]);
});

for (const [name, answers, signal] of [
  ["Ctrl-C", ["y", "\x03"], "SIGINT"],
  ["Ctrl-C in a menu", ["y", "c", "\x03"], "SIGINT"],
  ["SIGTERM", ["y", "SIGTERM"], "SIGTERM"],
  ["SIGHUP", ["y", "SIGHUP"], "SIGHUP"],
] as const) {
  test(`${name} writes nothing, and restores the terminal`, () => {
    const { ending, annotated } = review([...answers]);
    assert.deepEqual([ending, annotated], [-constants.signals[signal], []]);
  });
}

test("a pipe gives one answer a line, and its end keeps what was accepted", () => {
  const project = fresh();
  const options = { cwd: project.root, input: "No\r\nwhat\nn\nc\n1\nstr | bytes\ny" };
  const { stdout } = succeeded(annotate(["-i", "--checker", "none", "a.py", "b.py"], options));
  assert.match(stdout, /That key means nothing/);
  assert.deepEqual((project.read("a.py") + project.read("b.py")).match(/^def .*->.*/gm), [
    "def shout(word: str | bytes) -> str:",
  ]);
});

const mixed = recorded({
  "mixed.py": dedent`
    def start():
        print("start")


    def double(n):
        return n * 2


    def stop():
        print("stop")


    def show(price, note):
        print(price.sqrt(), note.text)
  `,
  "drive.py": "import mixed\nmixed.start(), mixed.double(1), mixed.stop()\n",
});

/** Gives the screen, and the file afterwards. */
function reviewMixed(answers: string[], checker = "none") {
  const project = mixed();
  const typing = answers.map((keys) => ["]? ", keys] as const);
  const args = ["-i", "--checker", checker, "mixed.py"];
  const { text } = annotateInTerminal(args, typing, { cwd: project.root });
  return { text, source: project.read("mixed.py") };
}

test("s accepts what is sure from there on, and the answers decide only the rest", () => {
  const signatures = (answers: string[]) => reviewMixed(answers).source.match(/(?<=^def ).*/gm);
  assert.deepEqual(signatures(["n", "s", "n"]), [
    "start():",
    "double(n) -> int:",
    "stop() -> None:",
    "show(price, note) -> None:",
  ]);
  assert.deepEqual(signatures(["s", "y"]).slice(0, 2), [
    "start() -> None:",
    "double(n: int) -> int:",
  ]);
});

test("a type of one's own is imported and verified, also for a slot that had none", () => {
  const own = ["c", "2\n", "Decimal\n", "decimal.Decimal\n", "c", "3\n", "int\n", "y"];
  const { text, source } = reviewMixed(["n", "n", "n", ...own], "pyright");
  assert.match(text, /Cannot find the type Decimal\./);
  assert.match(text, /show:note stays bare.*\[choice-rejected\]/s);
  assert.match(source, /from decimal import Decimal\n/);
  assert.match(source, /def show\(price: "?Decimal"?, note\) -> None:/);
});

test("a type of one's own that a recorded call contradicts is pointed out", () => {
  const { text } = reviewMixed(["n", "c", "1\n", "str\n", "q"]);
  assert.match(text, /str does not allow int, which was recorded\./);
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
