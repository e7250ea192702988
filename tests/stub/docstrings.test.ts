import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import type { Member } from "../../rewriter/jobs/stub/extension/inspect.ts";
import { outlineExtension } from "../../rewriter/jobs/stub/extension/outliner.ts";
import { linesOf, textOf } from "../../rewriter/jobs/stub/print.ts";
import { neededItems } from "../../rewriter/jobs/stub/prune.ts";
import { createLoader } from "../../rewriter/python/source/loader.ts";
import { loadParser, parseText } from "../../rewriter/python/source/parse.ts";
import { createSymbols } from "../../rewriter/python/symbols/index.ts";
import { frameworksVenv } from "../plugins/frameworks-venv.ts";
import { succeeded } from "../support/cli.ts";
import { tempFolder, tempProject } from "../support/project.ts";

await loadParser();
const root = tempFolder();
const loader = createLoader({ root, sourceRoots: [], searchPath: [], targetVersion: [3, 13] });
const symbols = createSymbols(loader, [3, 13]);

const OWN: Member[] = ["Pet", "Set"].map((name) => ({
  name,
  kind: "class",
  knownAs: `ext.${name}`,
  bases: [],
  isFinal: false,
  members: [],
}));

function stubOf(...members: Member[]): string {
  const module = { module: "ext", members: [...OWN, ...members] };
  const outlines = outlineExtension(symbols, { module, loaded: ["ext"] });
  const needed = neededItems(outlines);
  return outlines.map((outline) => textOf(linesOf(outline, (item) => needed.has(item)))).join("");
}

function functionsIn(stub: string): string {
  const lines = stub.slice(stub.search(/^(@overload|def )/m)).trimEnd();
  return lines
    .replace(/\(\n +/g, "(")
    .replace(/,\n\)/g, ")")
    .replace(/,\n +/g, ", ");
}

const TYPES: [written: string, stub: string][] = [
  ["Annotated[list[int], FixedSize(2)]", "Annotated[list[int], FixedSize(2)]"],
  [
    "dict[str, list[Annotated[List[int], FixedSize(2)]]]",
    "dict[str, list[Annotated[list[int], FixedSize(2)]]]",
  ],
  [
    "Annotated[Annotated[int, Range(-1, high=Max(2))], 'a, b]']",
    "Annotated[Annotated[int, Range(-1, high=Max(2))], 'a, b]']",
  ],
  [
    "Annotated[list[int], pybind11_stubgen.typing_ext.FixedSize(3)]",
    "Annotated[list[int], FixedSize(3)]",
  ],
  ["Annotated[int, flags.writeable]", 'Annotated[int, "flags.writeable"]'],
  ["List[float[4]]", "list[float]"],
  ["List[List[int[2]][3]]", "list[list[int]]"],
  ["ns::Type", 'Annotated[Any, "ns::Type"]'],
  ["`ns::Type`", 'Annotated[Any, "ns::Type"]'],
  ['CppType("ns::Type")', 'Annotated[Any, "ns::Type"]'],
  ['Annotated[Any, CppType("ns::Type")]', 'Annotated[Any, "ns::Type"]'],
  ["Unbound", 'Annotated[Any, "Unbound"]'],
  ["std::map<int, std::vector<char> >", 'Annotated[Any, "std::map<int, std::vector<char> >"]'],
  ["std::function<void (int, int)>", 'Annotated[Any, "std::function<void (int, int)>"]'],
  ["(anonymous namespace)::Impl", 'Annotated[Any, "(anonymous namespace)::Impl"]'],
  ["Dict[str, ns::Pair<int, int>]", 'dict[str, Annotated[Any, "ns::Pair<int, int>"]]'],
  ["Optional[ext.Pet]", "Pet | None"],
  ["Union[int, Optional[str], None]", "int | str | None"],
  ["Callable[[ext.Pet, int], None]", "Callable[[Pet, int], None]"],
  ["function", "Callable"],
  ["Tuple[()]", "tuple[()]"],
  ["tuple[int, ...]", "tuple[int, ...]"],
  ["Set", "Set"],
  ["Set[int]", "set[int]"],
  ["datetime.timedelta", "datetime.timedelta"],
  ["os.PathLike | str", "PathLike | str"],
  ["Literal['a', 1]", "Literal['a', 1]"],
  ["numpy.ndarray[numpy.float64[3, 1], flags.writeable]", "NDArray[numpy.float64]"],
  ["ndarray[dtype=uint8, shape=(*, *, 3), device='cpu']", "NDArray[numpy.uint8]"],
  ["list[%]", "list[Incomplete]"],
  ["list[int", "Incomplete"],
  ["a < b", "Incomplete"],
];

for (const [written, wanted] of TYPES) {
  test(`the type ${written}`, () => {
    const stub = stubOf({
      name: "f",
      kind: "function",
      doc: `f(a: int, b: ${written}, c: str = 'x') -> bool`,
    });
    assert.equal(functionsIn(stub), `def f(a: int, b: ${wanted}, c: str = 'x') -> bool: ...`);
  });
}

const ANY_SIGNATURE = "def f(*args: Incomplete, **kwargs: Incomplete) -> Incomplete: ...";

const SIGNATURES: [name: string, member: { doc?: string; signature?: string }, stub: string][] = [
  [
    "numbered overloads",
    {
      doc: "f(*args, **kwargs)\nOverloaded function.\n\n1. f(a: int) -> int\n\nText.\n\n2. f(a: str) -> str\n",
    },
    "@overload\ndef f(a: int) -> int: ...\n@overload\ndef f(a: str) -> str: ...",
  ],
  [
    "overloads that Python cannot tell apart",
    {
      doc: "f(*args, **kwargs)\nOverloaded function.\n\n1. f(a: int) -> int\n\n2. f(a: int) -> float\n",
    },
    "def f(a: int) -> int: ...",
  ],
  [
    "defaults that are reprs",
    { doc: "f(a: ext.Pet = <Pet at 0x1, b: 2>, b: list = [1, 2]) -> None" },
    "def f(a: Pet = ..., b: list = ...) -> None: ...",
  ],
  [
    "a default over several lines",
    { doc: "f(a: object = array([[1],\n   [2]]), b: int = 1) -> None" },
    "def f(a: object = ..., b: int = 1) -> None: ...",
  ],
  [
    "a default that the type does not admit",
    { doc: "f(a: str = None) -> None" },
    "def f(a: str = ...) -> None: ...",
  ],
  [
    "a required parameter after a default",
    { doc: "f(a: int = 1, b: int) -> None" },
    "def f(a: int = 1, b: int = ...) -> None: ...",
  ],
  [
    "a keyword as a name",
    { doc: "f(lambda: int, b: int) -> None" },
    "def f(lambda_: int, /, b: int) -> None: ...",
  ],
  [
    "a text signature",
    { signature: "($module, a, /, b=1, *, c=None)", doc: "Does it." },
    "def f(a: Incomplete, /, b: Incomplete = 1, *, c: Incomplete = None) -> Incomplete: ...",
  ],
  [
    "optional brackets",
    { doc: "f(a[, b[, c]]) -> int" },
    "def f(a: Incomplete, b: Incomplete = ..., c: Incomplete = ...) -> int: ...",
  ],
  ["prose after the arrow", { doc: "f() -> the new value" }, "def f() -> Incomplete: ..."],
  ["prose alone", { doc: "(Deprecated) Calls g(x)." }, ANY_SIGNATURE],
  ["nothing at all", {}, ANY_SIGNATURE],
];

for (const [name, member, wanted] of SIGNATURES) {
  test(name, () =>
    assert.equal(functionsIn(stubOf({ name: "f", kind: "function", ...member })), wanted),
  );
}

test("mypy accepts all those types in one stub, so every name is imported or defined", () => {
  const members = TYPES.map(
    ([written], index): Member => ({
      name: `f${index}`,
      kind: "function",
      doc: `f${index}(a: ${written}) -> None`,
    }),
  );
  const stub = stubOf(...members);
  assert.match(stub, /^@type_check_only\nclass FixedSize:/m);
  succeeded(tempProject({ "ext.pyi": stub }).run(frameworksVenv().bin("mypy"), "ext.pyi"));
});

test("whatever a docstring holds, the stub is valid Python", () => {
  const pieces =
    "a b: int List Annotated Literal Callable ns::T [ ] ( ) < > , = * ** / | -> ' \" ` \\ # ... \n".split(
      " ",
    );
  const noise = fc
    .array(fc.constantFrom(...pieces, " "), { maxLength: 14 })
    .map((parts) => parts.join(""));
  const property = fc.property(noise, noise, (parameters, result) => {
    parseText(stubOf({ name: "f", kind: "function", doc: `f(x: ${parameters}) -> ${result}` }));
    parseText(stubOf({ name: "f", kind: "function", doc: `f(${parameters})` }));
  });
  fc.assert(property, { seed: 8, numRuns: 1500 });
});
