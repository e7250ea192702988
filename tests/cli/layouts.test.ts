/** In each layout, `price` must learn of a class from another module and import it by its real name. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { annotate, run, succeeded } from "../support/cli.ts";
import { tempFolder, tempProject } from "../support/project.ts";
import { python, venvAt } from "../support/python.ts";

const PYPROJECT = '[project]\nname = "x"\nrequires-python = ">=3.10"\n';
const ITEM = "class Item:\n    cents = 5\n";
const PRICE = "def price(item):\n    return item.cents\n";
const drive = (items: string, prices: string) =>
  `from ${items} import Item\nfrom ${prices} import price\nprint(price(Item()))\n`;

function assertAnnotated(source: string, itemModule: string): void {
  assert.match(source, /def price\(item: "?Item"?\) -> int:/);
  assert.match(source, new RegExp(`from (${itemModule}|\\.\\w+) import Item`));
}

test("spaces and non-ASCII letters in paths, from a subfolder", () => {
  const project = tempProject(
    {
      "pyproject.toml": PYPROJECT,
      "läden/__init__.py": "",
      "läden/товар.py": ITEM,
      "läden/größe.py": PRICE,
      "drive it.py": drive("läden.товар", "läden.größe"),
    },
    join(tempFolder(), "my prøject [1] #%20"),
  );
  const inside = { cwd: project.file("läden") };
  succeeded(annotate(["run", python(), "../drive it.py"], inside));
  assert.ok(existsSync(project.file(".typewitness")));
  const { stdoutBytes, stderr } = succeeded(annotate(["größe.py"], inside));
  assert.match(stderr, /^Grades: .*\nWould add 2 .* verified by pyright/);
  succeeded(run(["patch", "-p1"], { ...inside, input: stdoutBytes }));
  assertAnnotated(project.read("läden/größe.py"), "läden.товар");
});

test("a namespace package in src/, installed as editable", () => {
  const project = tempProject({
    "pyproject.toml": PYPROJECT,
    "src/acme/shop/items.py": ITEM,
    "src/acme/shop/prices.py": PRICE,
    "drive.py": drive("acme.shop.items", "acme.shop.prices"),
  });
  const environment = venvAt(project.file(".venv"));
  succeeded(project.run(python(), "-m", "venv", "--without-pip", ".venv"));
  // What `pip install -e` leaves for a src layout.
  const link =
    "import site, sys; open(site.getsitepackages()[0] + '/x.pth', 'w').write(sys.argv[1])";
  succeeded(project.run(environment.python, "-c", link, project.file("src")));
  succeeded(project.annotate("run", environment.python, "drive.py"));
  succeeded(project.annotate("-w", "--checker", "none", "."));
  assertAnnotated(project.read("src/acme/shop/prices.py"), "acme.shop.items");
  assert.equal(project.run(environment.python, "drive.py").stdout, "5\n");
});

test("a monorepo is recorded at its top, and annotated from one of its projects", () => {
  const project = tempProject({
    ".git/HEAD": "",
    "libs/core/pyproject.toml": PYPROJECT,
    "libs/core/src/acme/core/items.py": ITEM,
    "apps/till/pyproject.toml": PYPROJECT,
    "apps/till/till/__init__.py": "",
    "apps/till/till/prices.py": PRICE,
    "drive.py": drive("acme.core.items", "till.prices"),
  });
  const PYTHONPATH = ["libs/core/src", "apps/till"].map(project.file).join(delimiter);
  const top = { cwd: project.root, env: { PYTHONPATH } };
  succeeded(annotate(["run", python(), "drive.py"], top));
  const { stderr } = succeeded(annotate(["-w", "till"], { cwd: project.file("apps/till") }));
  assert.match(stderr, /^Grades: .*\nAdded 2 .* verified by pyright/);
  assertAnnotated(project.read("apps/till/till/prices.py"), "acme.core.items");
  assert.equal(run([python(), "drive.py"], top).stdout, "5\n");
});

test("a project is found from outside it, and a store from wherever it was put", () => {
  const project = tempProject({
    "pyproject.toml": PYPROJECT,
    "items.py": ITEM,
    "prices.py": PRICE,
    "drive.py": drive("items", "prices"),
  });
  const elsewhere = tempFolder();
  const env = { TYPEWITNESS_DB: join(elsewhere, "types.sqlite") };
  succeeded(annotate(["run", python(), "drive.py"], { cwd: project.root, env }));
  const args = ["-w", "--checker", "none", "--db", "types.sqlite", project.file("prices.py")];
  succeeded(annotate(args, { cwd: elsewhere }));
  assertAnnotated(project.read("prices.py"), "items");
  assert.ok(!existsSync(project.file(".typewitness")));
});
