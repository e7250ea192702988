import { dedent } from "../support/project.ts";
import type { Offers } from "./harness.ts";

type Departures = Record<string, string>;

export interface Case {
  readonly source: string;
  readonly offers: Offers;
  /** A module that is not annotated, and imports the case as `CASE`. */
  readonly importer?: string;
  /** The slots that end with something other than their first candidate. */
  readonly expected: Departures;
  /** Where pyright differs. */
  readonly pyright?: Departures;
}

const USERS = Array.from({ length: 8 }, (_, index) => `user${index}`);
const STEPS = Array.from({ length: 9 }, (_, index) => `step${index}`);

export const CASES: Record<string, Case> = {
  nothing_to_mend: {
    source: "def double(x):\n    return x * 2\n",
    offers: { "double:x": "int", "double:return": "int" },
    expected: {},
  },
  old_error_that_moves_and_changes_its_words: {
    source: dedent`
      def first_function_with_a_long_name(first_argument, second_argument, third_argument):
          return first_argument

      def takes(number: int) -> None: ...

      def old(flag, text: str) -> None:
          takes(text if flag else None)
    `,
    offers: {
      "first_function_with_a_long_name:first_argument": "dict[str, int]",
      "first_function_with_a_long_name:second_argument": "list[str]",
      "old:flag": "bool",
    },
    expected: {},
  },
  result_on_a_path_that_never_ran: {
    source: dedent`
      def find(items, key):
          if key not in items:
              return None
          return items[key]
    `,
    offers: { "find:items": "dict[str, int]", "find:key": "str", "find:return": "int" },
    expected: { "find:return": "int | None" },
  },
  yield_that_never_ran: {
    source: dedent`
      from collections.abc import Iterator

      def parts(strict):
          yield 1
          if strict:
              yield "end"
    `,
    offers: { "parts:strict": "bool", "parts:return": "Iterator[int]" },
    expected: { "parts:return": "Iterator[int | str]" },
  },
  falls_off_the_end: {
    source: "def sign(x):\n    if x > 0:\n        return 1\n",
    offers: { "sign:x": "int", "sign:return": "int" },
    expected: { "sign:return": "withheld" },
    pyright: { "sign:return": "int | None" },
  },
  callers_pass_wider_types: {
    source: dedent`
      def show(value):
          print(value)

      def main() -> None:
          show("text")
          show(value=None)
    `,
    offers: { "show:value": "int", "show:return": "None" },
    expected: { "show:value": "int | str | None" },
  },
  wider_type_is_passed_on: {
    source: dedent`
      class Log:
          def write(self, line):
              print(line)

          def note(self, line):
              self.write(line)

      def main(log: Log) -> None:
          log.note(None)
    `,
    offers: { "Log.write:line": "str", "Log.note:line": "str" },
    expected: { "Log.write:line": "str | None", "Log.note:line": "str | None" },
  },
  importer_passes_a_wider_type: {
    source: "def half(x):\n    return x / 2\n",
    importer: "from CASE import half\n\nhalf(1.5)\n",
    offers: { "half:x": "int", "half:return": "float" },
    expected: { "half:x": "float" },
  },
  next_candidate_before_a_widening: {
    source: dedent`
      from collections.abc import Iterable

      def total(numbers):
          return sum(numbers)

      total({1, 2})
    `,
    offers: { "total:numbers": ["list[int]", "Iterable[int]"], "total:return": "int" },
    expected: { "total:numbers": "Iterable[int]" },
  },
  invariant_container: {
    source: dedent`
      def count(values):
          return len(values)

      def main(whole: list[int]) -> None:
          count(whole)
    `,
    offers: { "count:values": "list[float]", "count:return": "int" },
    expected: { "count:values": "Sequence[float]" },
  },
  abstract_candidate_lacks_a_method: {
    source: dedent`
      from collections.abc import Sequence

      def add(items):
          items.append(1)
    `,
    offers: { "add:items": ["Sequence[int]", "list[int]"], "add:return": "None" },
    expected: { "add:items": "list[int]" },
  },
  override: {
    source: dedent`
      class Base:
          def put(self, item):
              print(item)

          def get(self, key):
              return len(eval(key))

      class Child(Base):
          def put(self, item):
              print(item)

          def get(self, key):
              return key
    `,
    offers: {
      "Base.put:item": "int | str",
      "Base.get:return": "int",
      "Child.put:item": "int",
      "Child.get:return": "str",
    },
    expected: { "Child.put:item": "int | str", "Base.get:return": "int | str" },
  },
  reassigned_parameter: {
    source: dedent`
      def port(value):
          value = int(value)
          print(value)
    `,
    offers: { "port:value": "str", "port:return": "None" },
    expected: { "port:value": "str | int" },
  },
  variable_needs_an_annotation: {
    source: dedent`
      class Bag:
          def __init__(self):
              self.items = []
              self.size = 0
    `,
    offers: { "Bag.__init__:return": "None", "Bag.__init__:self.items": "list[str]" },
    expected: { "Bag.__init__:self.items": "list[str]" },
    pyright: {},
  },
  attribute_starts_as_none: {
    source: dedent`
      class Job:
          def __init__(self):
              self.result = None

          def finish(self, result):
              self.result = result
    `,
    offers: {
      "Job.__init__:return": "None",
      "Job.finish:result": "int",
      "Job.__init__:self.result": "int | None",
    },
    expected: { "Job.__init__:self.result": "int | None" },
    pyright: {},
  },
  class_variable_starts_as_an_empty_tuple: {
    source: dedent`
      class Field:
          errors = tuple()

          def validate(self, text):
              self.errors = list(self.errors)
              self.errors.append(text)
    `,
    offers: { "Field.validate:text": "str", "Field.validate:return": "None" },
    expected: { "Field:errors": "Any" },
  },
  class_variable_of_a_base: {
    source: dedent`
      class Message:
          args = ()

      class Unused(Message):
          def __init__(self, name):
              self.args = (name,)
    `,
    offers: { "Unused.__init__:name": "str", "Message:args": "tuple[str, ...]" },
    expected: { "Message:args": "tuple[str, ...]" },
    pyright: {},
  },
  local_with_unrelated_values: {
    source: dedent`
      def read(text):
          value = text.strip()
          if value.isdigit():
              value = int(value)
          print(value)
    `,
    offers: { "read:text": "str", "read:return": "None" },
    expected: { "read:value": "Any" },
    pyright: {},
  },
  real_bug_costs_one_slot: {
    source: dedent`
      def shout(name, times):
          return name.upper() * times
    `,
    offers: { "shout:name": "str | None", "shout:times": "int", "shout:return": "str" },
    expected: { "shout:name": "withheld" },
  },
  widening_that_backfires_is_not_kept: {
    source: dedent`
      def shout(name, times):
          return name.upper() * times

      def main(name: str | None) -> None:
          shout(name, 2)
    `,
    offers: { "shout:name": "str", "shout:times": "int", "shout:return": "str" },
    expected: { "shout:name": "withheld" },
  },
  type_variable_goes_with_its_partner: {
    source: dedent`
      from typing import TypeVar

      T = TypeVar("T")

      def trim(value):
          value.strip()
          return value
    `,
    offers: { "trim:value": ["T", "str"], "trim:return": ["T", "str"] },
    expected: { "trim:value": "str", "trim:return": "str" },
  },
  body_that_mypy_cannot_accept: {
    source: dedent`
      class Cache:
          def get(self):
              return 1

          def freeze(self, value):
              self.get = lambda: 1
    `,
    offers: { "Cache.freeze:value": "int", "Cache.freeze:return": "None" },
    expected: { "Cache.freeze:value": "withheld", "Cache.freeze:return": "withheld" },
    pyright: {},
  },
  lower_grade_goes_at_either_end: {
    source: dedent`
      def upper(text):
          return text.upper()

      def lower(text):
          return text.lower()

      def first(number):
          upper(number)

      def second(number):
          lower(number)
    `,
    offers: {
      "upper:text": "str @sure",
      "first:number": "int @likely",
      "lower:text": "str @likely",
      "second:number": "int @sure",
    },
    expected: { "first:number": "withheld", "lower:text": "withheld" },
  },
  guess_widens_nothing_better_known: {
    source: "def show(value):\n    print(value)\n\ndef main(thing):\n    show(thing)\n",
    offers: { "show:value": "str @sure", "main:thing": "int @guess" },
    expected: { "main:thing": "withheld" },
  },
  sentinel_gets_into_no_type: {
    source: dedent`
      class Unset: ...

      UNSET = Unset()

      def show(value):
          print(value)

      show(UNSET)
    `,
    offers: { "show:value": "str", "show:return": "None" },
    expected: { "<module>:UNSET": "Any" },
  },
  descriptor_costs_no_signature: {
    source: dedent`
      class Resetter:
          def __set__(self, owner, value):
              owner.__dict__["_nodes"] = value

      class Graph:
          _nodes = Resetter()

          def __len__(self):
              return len(self._nodes)

          def has(self, node):
              return node in self._nodes

          def drop(self, node):
              del self._nodes[node]

      class Directed(Graph):
          _nodes = Resetter()

          def get(self, node):
              return self._nodes[node]
    `,
    offers: {
      "Graph.__len__:return": "int",
      "Graph.has:node": "str",
      "Graph.drop:node": "str",
      "Directed.get:node": "str",
    },
    expected: { "Graph:_nodes": "Any", "Directed:_nodes": "Any" },
    pyright: { "Graph:_nodes": "Any" },
  },
  attribute_that_getattr_gives: {
    source: dedent`
      class Settings:
          def __getattr__(self, name):
              return eval(name)

      settings = Settings()

      def run(job, times):
          settings.RUNNER(job, times)
    `,
    offers: { "Settings.__getattr__:return": "int | str", "run:job": "str", "run:times": "int" },
    expected: { "Settings.__getattr__:return": "withheld" },
  },
  result_that_is_inferred_again_for_many_users: {
    source: [
      "class Graph:\n    def edges(self):\n        return 1\n",
      ...USERS.map((name) => `def ${name}(graph):\n    len(graph.edges())\n`),
    ].join("\n"),
    offers: {
      "Graph.edges:return": "int",
      ...Object.fromEntries(USERS.map((name) => [`${name}:graph`, "Graph"])),
    },
    expected: { "Graph.edges:return": "withheld" },
    pyright: { "Graph.edges:return": "Any" },
  },
  subclass_declares_an_attribute_otherwise: {
    source: dedent`
      class Loop:
          def __init__(self, size):
              self.items = self.make()

          def make(self):
              return eval("[]")

      class Other(Loop):
          items: str
    `,
    offers: { "Loop.__init__:size": "int", "Loop.make:return": "list[int]" },
    expected: { "Loop.make:return": "withheld" },
    pyright: {},
  },
  function_that_stands_in_for_another: {
    source: dedent`
      def dirname(path):
          return path

      def other(x):
          return x

      try:
          from os.path import dirname
      except ImportError:
          pass
    `,
    offers: { "dirname:path": "int", "dirname:return": "int", "other:x": "int" },
    expected: { "dirname:path": "withheld", "dirname:return": "withheld" },
    pyright: {},
  },
  withheld_result_that_callers_hand_on: {
    source: [
      "def step0(items):\n    return next((len(item) for item in items), None)\n",
      ...STEPS.slice(1).map(
        (name, before) => `def ${name}(items):\n    return step${before}(items)\n`,
      ),
    ].join("\n"),
    offers: Object.fromEntries(STEPS.map((name) => [`${name}:return`, "int"])),
    expected: {
      "step0:return": "int | None",
      "step1:return": "int | None",
      "step2:return": "int | None",
      "step3:return": "withheld",
    },
    pyright: {
      "step0:return": "int | None",
      "step1:return": "int | None",
      "step2:return": "withheld",
      "step3:return": "Any",
    },
  },
  namesakes_that_return_an_inner_function: {
    source: dedent`
      def choose(flag, other):
          if flag:
              def make():
                  def inner(v):
                      yield v
                  return inner
              make()

          if other:
              def make():
                  def inner(v):
                      yield v
                  return inner
              make()
    `,
    offers: { "choose.make.inner:v": "int", "choose:flag": "bool" },
    expected: {},
  },
  cause_that_only_bisection_finds: {
    source: dedent`
      from collections.abc import Sized

      def before(x):
          return x

      class Box:
          def __len__(self):
              return unknown()

      def unknown(*args):
          return eval("1")

      def measure(thing: Sized) -> None: ...

      measure(Box())
    `,
    offers: { "before:x": "int", "before:return": "int", "Box.__len__:return": "float" },
    expected: { "Box.__len__:return": "withheld" },
  },
};
