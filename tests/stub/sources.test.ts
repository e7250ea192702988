import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { frameworksVenv } from "../plugins/frameworks-venv.ts";
import { annotate, succeeded } from "../support/cli.ts";
import { copyOf, dedent, tempProject } from "../support/project.ts";
import { stubtest } from "./stubtest.ts";

const { python } = frameworksVenv();
const SETTINGS = '[project]\nrequires-python = ">=3.13"\n[tool.mypy]\nmypy_path = "typings"\n';

const ZOO = {
  __init__: {
    has: [
      "from zoo import keepers as keepers\n",
      "import Animal as Animal, Diet as Diet, Lion as Lion\n",
      "from zoo.shapes import *\n",
      '__all__ = ["Animal", "Diet", "Lion", "keepers", "open_zoo"]\n',
      "__version__: str\n",
    ],
    lacks: /_label|import os/,
  },
  _animals: {
    has: [
      '    MEAT = "meat"\n',
      "    legs: int\n    name: str\n    diet: Diet\n    meals: builtins.list[tuple[str, int]]\n",
      "    @weight.setter\n    def weight(self, kilos: float) -> None: ...\n    initial: str\n",
      "    @abc.abstractmethod\n    def call(self, times: int) -> str: ...\n",
      "    def feed(self, food: str, /, *, grams: int = 100) -> int: ...\n    eat = feed\n",
      "    def never_called(self, what: Incomplete, loud: bool = False) -> Incomplete: ...\n",
      "    @staticmethod\n    def is_wild(place: ",
    ],
    lacks: /@traced|_digest|_weight/,
  },
  _compat: {
    has: [
      "from io import StringIO as StringIO\n",
      "text_type = str\n",
      "not_installed: Incomplete\n",
      'if sys.platform == "win32":\n    def drive() -> str: ...\n',
    ],
    lacks: /cStringIO|unicode|encoding/,
  },
  keepers: {
    has: [
      "FIRST: int\nLAST: int\n",
      "@dataclass(frozen=True)\nclass Keeper:\n",
      " = field(default_factory=list)\n    senior: bool = ...\n    UNIFORM: ClassVar[str]\n",
      "@overload\ndef pick(items: list[_T], default: Optional[_T]) -> Optional[_T]: ...\ndef wage(hours: int, ",
      "@contextlib.contextmanager\ndef shift(keeper: Keeper) -> ",
      "\ndef rounds(count: int) -> Async",
    ],
    lacks: /demo|TYPE_CHECKING/,
  },
  shapes: {
    has: [
      "class Spot(NamedTuple):\n",
      "class Cage(_CageBase):\n    __slots__ = ()\n    def area(self) -> int",
    ],
    lacks: /namedtuple/,
  },
};

test("an installed package gets complete stubs from what ran", () => {
  const fixtures = copyOf("tests/stub/fixtures");
  const project = tempProject({
    "pyproject.toml": SETTINGS,
    "visit.py": fixtures.read("visit.py"),
  });
  const env = { PYTHONPATH: fixtures.file("site-packages") };
  succeeded(
    annotate(["run", "--include", "zoo", "--", python, "visit.py"], { cwd: project.root, env }),
  );
  const { stderr } = succeeded(project.annotate("stub", "zoo"));
  assert.match(stderr, /^Wrote 5 stubs: .* checked with mypy and pyright\.\n$/);
  for (const [module, { has, lacks }] of Object.entries(ZOO)) {
    const text = project.read(`typings/zoo/${module}.pyi`);
    assert.deepEqual(
      has.filter((piece) => !text.includes(piece)),
      [],
      text,
    );
    assert.doesNotMatch(text, lacks);
  }
  // stubtest does not look through a home-made descriptor.
  project.write({ "typings/allowed.txt": "zoo.tests.*\nzoo._animals.Animal.initial\n" });
  stubtest(project, env.PYTHONPATH, "--allowlist", "allowed.txt", "zoo");
});

test("the stubs of the samples pass pyright, mypy and stubtest", () => {
  const project = copyOf("samples/shop");
  for (const [sample, path] of [
    ["gcd", "gcd.py"],
    ["plugin", "toolkit.py"],
  ] as const)
    project.write({ [path]: copyOf(`samples/${sample}`).read(path) });
  succeeded(project.annotate("run", "--", python, "-B", "-m", "pytest", "-q"));
  succeeded(project.annotate("run", "--", python, "gcd.py"));
  const { files } = JSON.parse(
    succeeded(project.annotate("stub", "--json", "--checker", "none", ".")).stdout,
  );
  for (const { path, slots, typed } of files)
    assert.ok(typed >= slots * 0.8, `${path}: ${typed} of ${slots}`);
  assert.match(project.read("typings/gcd.pyi"), /^def gcd\(a: int, b: int\) -> int: \.\.\.$/m);
  stubtest(project, project.root, "shop", "gcd", "toolkit");
  const pyright = [
    process.execPath,
    join(packageRoot, "node_modules/pyright/index.js"),
    "--pythonpath",
    python,
  ];
  succeeded(project.run(...pyright, "typings"));
});

test("an override that differs from its base is kept, and ignored", () => {
  const project = tempProject({
    "pyproject.toml": "",
    "shapes.py": dedent`
      class Shape:
          def grow(self, by: int) -> None: ...
      class Circle(Shape):
          def grow(self) -> None: ...
    `,
  });
  succeeded(project.annotate("stub", "--checker", "pyright", "shapes.py"));
  assert.match(
    project.read("typings/shapes.pyi"),
    /^ {4}def grow\(self\) -> None: \.\.\. {2}# type: ignore$/m,
  );
});

test("classes that make fields or members of their variables keep their meaning", () => {
  const project = tempProject({
    "pyproject.toml": "",
    "kinds.py": dedent`
      import enum, typing, attr
      class Pair(typing.NamedTuple):
          left: int
          _ZERO = 0
      class Base(enum.Enum):
          _ignore_ = ["x"]
          shared = enum.nonmember(True)
      @attr.s
      class Box:
          size = attr.ib(validator=print)
          @size.default
          def _size(self): return 1
          def __attrs_post_init__(self): self.area = 1
    `,
  });
  succeeded(project.annotate("stub", "--checker", "none", "--python", python, "kinds.py"));
  const text = project.read("typings/kinds.pyi");
  assert.doesNotMatch(text, /_ZERO|_ignore_/);
  assert.match(text, /^ {4}shared = enum\.nonmember\(True\)$/m);
  assert.match(text, / = attr\.ib\(default=None\)\n {4}area: int = attr\.field\(init=False\)\n/);
});

function small() {
  const project = tempProject({
    "pyproject.toml": "",
    "pkg/__init__.py": "",
    "pkg/limits.py": "_LOW = 1\n",
    "pkg/other.py": "def broken(:\n",
  });
  const stub = (...args: string[]) =>
    project.annotate("stub", "--checker", "none", "--python", python, ...args);
  return { project, stub };
}

test("a stub that someone has made their own is not replaced without --force", () => {
  const { project, stub } = small();
  assert.equal(
    succeeded(stub("pkg/limits.py")).stdout,
    "typings/pkg/__init__.pyi\ntypings/pkg/limits.pyi\n",
  );
  succeeded(stub("pkg.limits"));
  project.write({ "typings/pkg/limits.pyi": "MINE: int\n" });
  const { status, stderr } = stub("pkg/limits.py");
  assert.deepEqual([status, project.read("typings/pkg/limits.pyi")], [2, "MINE: int\n"]);
  assert.match(stderr, /typings\/pkg\/limits\.pyi: error: .*\[stub-exists\]/);
  succeeded(stub("--force", "pkg/limits.py"));
  assert.match(project.read("typings/pkg/limits.pyi"), /^_LOW: int$/m);
});

test("stubs go to pyright's stubPath, and any other folder comes with the setting for it", () => {
  const { project, stub } = small();
  project.write({
    "pyproject.toml": '[tool.pyright]\nstubPath = "types"\n[tool.mypy]\nstrict = true\n',
  });
  const { stderr } = succeeded(stub("pkg.limits"));
  assert.ok(existsSync(project.file("types/pkg/limits.pyi")));
  assert.match(stderr, /Add mypy_path = "types" to \[tool\.mypy\]/);
  assert.doesNotMatch(stderr, /stubPath/);
  assert.match(
    succeeded(stub("-o", "out", "pkg.limits")).stderr,
    /Add stubPath = "out" to \[tool\.pyright\]/,
  );
});

test("each bad target is named, and the rest is written", () => {
  const { project, stub } = small();
  const { status, stderr } = stub("pkg", "sqlprase", "numpy");
  assert.equal(status, 2);
  assert.match(stderr, /sqlprase is neither .*\n {2}Did you mean `sqlparse`\?/);
  assert.match(stderr, /numpy has types already/);
  assert.match(stderr, /pkg\/other\.py:1: error: /);
  assert.match(stderr, /Nothing of pkg is recorded/);
  assert.ok(existsSync(project.file("typings/pkg/limits.pyi")));
});
