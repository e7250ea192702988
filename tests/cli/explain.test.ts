import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { venv } from "../support/python.ts";
import { recordedShop } from "../support/recorded.ts";

const explain = (...args) =>
  succeeded(recordedShop().annotate("explain", "--checker", "none", ...args)).stdout;

test("each slot shows what was seen, in which test and from where, and the rule", () => {
  const text = explain("shop/catalog.py:parse_row");
  assert.deepEqual(text.match(/^\S+/gm), ["parse_row:row", "parse_row:return"]);
  assert.match(
    text,
    /^parse_row:return {2}Product {2}\(ready\) {2}shop\/catalog.py:41\n {2}returned +Product +in tests\/test_\w+\.py::\w+, from shop\/catalog.py:25\n {2}rule +[a-z-]+\n/m,
  );
  assert.equal(explain("shop/catalog.py:42"), text);
});

test("--json lists every type seen, with its witness", () => {
  const { files } = JSON.parse(explain("--json", "shop/catalog.py:Catalog.find"));
  const { seen, type } = files[0].slots.find(({ kind }) => kind === "return");
  assert.equal(type, "Product | None");
  assert.deepEqual(seen.map((it) => [it.how, it.type]).sort(), [
    ["returned", "None"],
    ["returned", "Product"],
  ]);
  for (const { test, caller } of seen) assert.ok(test.includes("::test_") && caller.line > 0);
});

test("a rejected type comes with the checker's reason", () => {
  const text = explain(
    "--checker",
    "pyright",
    "--variables=none",
    "shop/catalog.py:Catalog.find",
    "shop/receipt.py:shelf_label",
  );
  assert.match(
    text,
    /\(withheld\).*\n(.*\n)*? {2}rejected .*\n( {12}.*\n)*.*is not a known attribute of "None"/,
  );
});

test("a function that is already annotated still shows its evidence", () => {
  const project = recordedShop();
  succeeded(project.annotate("-w", "--checker", "none", "shop/receipt.py:euros"));
  const { stdout } = project.annotate("explain", "--checker", "none", "shop/receipt.py:euros");
  assert.match(stdout, /^euros:return {2}str {2}\(annotated\).*\n {2}returned +str /m);
});

test("a long test name and its caller get a line each", () => {
  const project = recordedShop();
  const name = `test_${"long_".repeat(20)}name`;
  project.write({
    "tests/test_long.py": `from shop.receipt import euros\ndef ${name}(): euros(1.5)\n`,
  });
  succeeded(project.annotate("run", venv(["pytest"]).python, "-m", "pytest", "tests/test_long.py"));
  const { stdout } = project.annotate("explain", "--checker", "none", "shop/receipt.py:euros");
  assert.match(
    stdout,
    new RegExp(`passed +float\\n +in tests/test_long.py::${name}\\n +from tests/`),
  );
});
