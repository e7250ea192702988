import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { annotate, succeeded } from "../support/cli.ts";
import { dedent, type TempProject } from "../support/project.ts";
import { recorded } from "../support/recorded.ts";

const UNCHECKED = ["--checker", "none"];

function configure(project: TempProject, toml: string): TempProject {
  project.write({ "pyproject.toml": `${project.read("pyproject.toml")}${toml}\n` });
  return project;
}

function json(project: TempProject, ...args: string[]) {
  return JSON.parse(succeeded(project.annotate(...args, ...UNCHECKED, "--json")).stdout);
}

/** By `path:slot`, less `app/`. */
function slotsOf(project: TempProject, ...flags: string[]) {
  return Object.fromEntries(
    json(project, "app", ...flags).files.flatMap(({ path, slots }) =>
      slots.map((slot) => [`${path.slice("app/".length)}:${slot.slot}`, slot]),
    ),
  );
}

describe("grades", () => {
  const source = dedent`
    def double(amount):
        return amount * 2


    def keep(amount):
        KEPT.append(amount)


    KEPT = []
  `;
  /** In each module: two sure results, a likely parameter, and a guess from the name alone. */
  const fresh = recorded({
    "app/__init__.py": "",
    "app/a.py": source,
    "app/b.py": source.replaceAll("amount", "size"),
    "drive.py": "from app import a, b\na.double(1), b.double(1)\n",
  });
  const written = (project: TempProject, ...flags: string[]) => {
    const slots = Object.entries(slotsOf(project, ...flags)).filter(([, { type }]) => type);
    const gradesIn = (file: string) => [
      ...new Set(slots.filter(([at]) => at.startsWith(file)).map(([, { grade }]) => grade)),
    ];
    return ["a.py", "b.py"].map((file) => gradesIn(file).sort().join());
  };

  test("--confidence writes its grade and better, and the default is likely", () => {
    const project = fresh();
    assert.equal(written(project, "--confidence", "sure")[0], "sure");
    assert.equal(written(project)[0], "likely,sure");
    assert.equal(written(project, "--confidence", "guess")[0], "guess,likely,sure");
  });

  test("an override wins over the setting, and the flag over both", () => {
    const project = configure(
      fresh(),
      dedent`
        [tool.typewitness]
        confidence = "sure"
        [[tool.typewitness.overrides]]
        module = "app.b"
        confidence = "guess"
      `,
    );
    assert.deepEqual(written(project), ["sure", "guess,likely,sure"]);
    assert.deepEqual(written(project, "--confidence", "likely"), ["likely,sure", "likely,sure"]);
  });

  test("an unknown grade is refused, with the choices", () => {
    const { status, stderr } = fresh().annotate("--confidence", "high", "app");
    assert.equal(status, 2);
    assert.match(stderr, /sure, likely, guess/);
  });

  test("the summary counts each grade, and -v says what was held back", () => {
    const project = fresh();
    const { sure, likely, guess, fromSource, belowConfidence } = json(project, "app/a.py").summary;
    assert.deepEqual([sure, likely, guess, fromSource, belowConfidence], [2, 1, 0, 1, 1]);
    const { stderr } = succeeded(project.annotate("-wv", ...UNCHECKED, "app/a.py"));
    assert.match(stderr, /2 sure, 1 likely; 1 for code that never ran\. .* fills 1 more slot\./);
    assert.match(
      stderr,
      /keep:amount would be int, which is graded guess, as .*\[low-confidence\]/,
    );
    assert.match(project.read("app/a.py"), /def keep\(amount\) -> None:/);
  });

  test("explain gives each grade with its reason, and the type that was held back", () => {
    const { stdout } = succeeded(fresh().annotate("explain", ...UNCHECKED, "app/a.py:keep"));
    assert.match(stdout, /keep:amount .*\n {2}grade +guess {2}\w.*\n {2}would be +int /);
    assert.match(stdout, /keep:return {2}None .*\n.*\n {2}grade +sure {2}\w/);
  });

  test("-i shows the grades of each function", () => {
    const options = { cwd: fresh().root, input: "q\n" };
    const { stdout } = succeeded(annotate(["-i", ...UNCHECKED, "app/a.py"], options));
    assert.match(stdout, /^grade sure: return; likely: amount$/m);
  });

  test("the report page gets the counts, and each slot's grade with its reason", () => {
    const project = fresh();
    succeeded(project.annotate("report", ...UNCHECKED, "--html", "out", "app/a.py"));
    const [, data] = /id="data">(.*?)<\/script>/s.exec(project.read("out/index.html"));
    const { grades, modules } = JSON.parse(data);
    assert.equal(grades, "2 sure, 1 likely");
    assert.deepEqual(
      modules[0].slots.map(({ grade, gradeReason }) => gradeReason && grade),
      ["likely", "sure", "guess", "sure"],
    );
  });
});

describe("parameter-types", () => {
  const idle = (name: string, ...verbs: string[]) =>
    verbs.map((verb) => `\n\ndef ${verb}(${name}):\n    ${name}.${verb}()\n`).join("");
  const fresh = recorded({
    "app/__init__.py": "",
    "app/model.py": "class Order:\n    def ship(self):\n        pass\n",
    "app/steps.py": dedent`
      def ship(order):
          order.ship()


      def reship(order):
          order.ship()


      def sort_by(order):
          return order.upper()


      def label(order=None, node=None):
          order.label(node)
    `.concat(idle("order", "pack", "bill")),
    "app/tree.py": "def visit(node, order):\n    node.visit(order)\n",
    "app/local.py": dedent`
      def run():
          class Job:
              def start(self):
                  pass

          def start(job):
              job.start()

          start(Job())
    `.concat(idle("job", "pause", "resume", "cancel")),
    "drive.py": dedent`
      from app import local, model, steps
      steps.ship(model.Order()), steps.reship(model.Order()), steps.sort_by("asc"), local.run()
    `,
  });
  const withTable = (entries: string) =>
    configure(fresh(), `[tool.typewitness.parameter-types]\n${entries}`);
  const typeOf = ({ type }) => type?.replaceAll('"', "");

  test("an override adds to the table, None is added for a default, and recordings win", () => {
    const project = withTable(dedent`
      order = "app.model.Order"
      node = "Sequence[int]"
      [[tool.typewitness.overrides]]
      module = "app.tree"
      parameter-types = { node = "ast.AST" }
    `);
    const slots = slotsOf(project, "-w");
    const expected = {
      "steps.py:pack:order": "Order",
      "steps.py:label:order": "Order | None",
      "steps.py:label:node": "Sequence[int] | None",
      "steps.py:sort_by:order": "str",
      "tree.py:visit:node": "AST",
      "tree.py:visit:order": "Order",
    };
    const found = Object.keys(expected).map((at) => [at, typeOf(slots[at])?.replace("ast.", "")]);
    assert.deepEqual(Object.fromEntries(found), expected);
    const { rule, grade } = slots["steps.py:pack:order"];
    assert.deepEqual([rule, grade], ["configured", "sure"]);
    assert.match(project.read("app/tree.py"), /from (app)?\.model import Order/);
  });

  for (const type of ["app.model.Ordr", "list[nowhere.Order]", "list[int", "os.getcwd", ""]) {
    test(`${JSON.stringify(type)} is refused, and nothing is written`, () => {
      const project = withTable(`order = "${type}"`);
      const before = project.read("app/steps.py");
      const { status, stderr } = project.annotate("-w", ...UNCHECKED, "app");
      assert.match(stderr, /pyproject\.toml: error: .*`order`.*\[parameter-type-unknown\]/);
      assert.deepEqual([status, project.read("app/steps.py")], [2, before]);
    });
  }

  test("the entries that the report suggests settle as many slots as it says", () => {
    const project = fresh();
    const before = json(project, "report", "app");
    assert.deepEqual(before.parameterTypes, [{ name: "order", type: "app.model.Order", slots: 4 }]);
    const { stdout } = succeeded(project.annotate("report", ...UNCHECKED, "app"));
    configure(project, stdout.slice(stdout.indexOf("[tool.typewitness.parameter-types]")));
    const after = json(project, "report", "app");
    assert.deepEqual([after.totals.ready - before.totals.ready, after.parameterTypes], [4, []]);
  });
});
