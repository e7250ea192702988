import assert from "node:assert/strict";
import { test } from "node:test";
import { lowerBound } from "../../project/conventions.ts";
import { loadProject } from "../../project/project.ts";
import { dedent, tempProject } from "../support/project.ts";

const load = (toml: string, flags = {}, files = {}) =>
  loadProject(tempProject({ "pyproject.toml": toml, ...files }).root, flags);

const OVERRIDES = dedent`
  [tool.typewitness]
  line-length = 70
  style = "inline"

  [[tool.typewitness.overrides]]
  module = "shop.old.exact"
  line-length = 74

  [[tool.typewitness.overrides]]
  module = ["*.migrations.*"]
  line-length = 73

  [[tool.typewitness.overrides]]
  module = "shop.old.*"
  line-length = 72

  [[tool.typewitness.overrides]]
  module = "shop.*"
  line-length = 71
  style = "comment"
`;

test("the most specific override wins, whatever the order", () => {
  const project = load(OVERRIDES);
  const expected = {
    shopping: 70,
    shop: 71,
    "shop.cart": 71,
    "shop.old.cart": 72,
    "shop.old.migrations.first": 73,
    "shop.old.exact": 74,
  };
  for (const [module, length] of Object.entries(expected)) {
    assert.equal(project.settingsFor(module).lineLength, length, module);
  }
  assert.equal(project.settingsFor("shop.old.exact").style, "comment");
});

test("a flag wins over every override", () => {
  assert.equal(load(OVERRIDES, { lineLength: 99 }).settingsFor("shop.old.exact").lineLength, 99);
});

test("the target version is the setting, else what the project requires, else what was recorded", () => {
  const version = (toml, files = {}) =>
    load(toml, {}, files).settingsFor("m", [3, 12]).targetVersion;
  const required = '[project]\nrequires-python = ">=3.8"\n';
  assert.deepEqual(version(`${required}[tool.typewitness]\ntarget-version = "3.10"`), [3, 10]);
  assert.deepEqual(version(required), [3, 8]);
  assert.deepEqual(version('[tool.poetry.dependencies]\npython = "^3.7"'), [3, 7]);
  assert.deepEqual(version("", { "setup.cfg": "[options]\npython_requires = >=3.6" }), [3, 6]);
  assert.deepEqual(version("", { "setup.py": 'setup(python_requires=">=3.11")' }), [3, 11]);
  assert.deepEqual(version(""), [3, 12]);
});

test("the lower bound of a version specifier", () => {
  const bounds = {
    ">=3.9": [3, 9],
    "<4, >= 3.10.2": [3, 10],
    "~=3.11": [3, 11],
    "==3.12.*": [3, 12],
    ">=2.7, !=3.0.*": [2, 7],
    "!=3.7.*, >=3.8": [3, 8],
    "^3.9 || ^3.8": [3, 8],
    "<=3.12": undefined,
  };
  for (const [text, bound] of Object.entries(bounds))
    assert.deepEqual(lowerBound(text), bound, text);
});

test("the line length is the formatter's", () => {
  const length = (toml, files = {}) => load(toml, {}, files).settingsFor("m").lineLength;
  assert.equal(length(""), 88);
  assert.equal(length("[tool.ruff]\nline-length = 120\n[tool.black]\nline-length = 79"), 79);
  assert.equal(length("", { "ruff.toml": "line-length = 110" }), 110);
  const linter = { "tox.ini": "[other]\nmax-line-length = 1\n[flake8]\nmax-line-length = 119\n" };
  assert.equal(length("", linter), 119);
  assert.equal(length("[tool.black]", linter), 88);
});

const OVERRIDE = "[[tool.typewitness.overrides]]\n";
for (const [written, name, pattern] of [
  ['stlye = "inline"', "setting-unknown", /Did you mean `style`/],
  ["line_length = 80", "setting-unknown", /Did you mean `line-length`/],
  ['style = "inlined"', "setting-invalid", /"inline".*not "inlined"/],
  ["target-version = 3.10", "setting-invalid", /quot/],
  ["line-length = 0", "setting-invalid", /positive/],
  [`${OVERRIDE}skip = true`, "setting-invalid", /needs a `module`/],
  [`${OVERRIDE}module = "a"\nchecker = "mypy"`, "setting-unknown", /Move it/],
  ["[tool.typewitness.overrides]", "setting-invalid", /double brackets/],
  ["style =", "settings-unreadable", /TOML/],
]) {
  test(`${JSON.stringify(written)} is refused as ${name}`, () => {
    assert.throws(
      () => load(`[tool.typewitness]\n${written}`),
      ({ reason }) => {
        assert.equal(reason.name, name);
        assert.match(`${reason.text} ${reason.next}`, pattern);
        return true;
      },
    );
  });
}
