import type { Term } from "../../types/term.ts";
import type { Plugin, SlotContext, TypeContext } from "../interface.ts";

const FIXTURES = new Map([
  ["cache", "pytest.Cache"],
  ["caplog", "pytest.LogCaptureFixture"],
  ["monkeypatch", "pytest.MonkeyPatch"],
  ["pytestconfig", "pytest.Config"],
  ["pytester", "pytest.Pytester"],
  ["recwarn", "pytest.WarningsRecorder"],
  ["request", "pytest.FixtureRequest"],
  ["tmp_path", "pathlib.Path"],
  ["tmp_path_factory", "pytest.TempPathFactory"],
]);

function fixture({ parameter = "", type }: SlotContext): Term[] | undefined {
  const captured = /^cap(?:sys|fd)(binary)?$/.exec(parameter);
  if (captured) return [type("pytest.CaptureFixture", type(captured[1] ? "bytes" : "str"))];
  const known = FIXTURES.get(parameter);
  return known ? [type(known)] : undefined;
}

function ofTest(context: SlotContext): Term[] | undefined {
  return /(^|\/)test_[^/]*$|_test\.py$/.test(context.path) ? fixture(context) : undefined;
}

const request = ({ type }: TypeContext) => type("pytest.FixtureRequest");

export const pytest: Plugin = {
  typeHook: (name) => (name === "_pytest.fixtures.FixtureRequest" ? request : undefined),
  importName(fullName) {
    const name = /^pytest\.(\w+)$/.exec(fullName)?.[1];
    const inner = /^_pytest\..*\.(\w+)$/.exec(fullName)?.[1];
    const isKnown =
      inner === "CaptureFixture" || [...FIXTURES.values()].includes(`pytest.${inner}`);
    return name || isKnown ? `pytest:${name ?? inner}` : undefined;
  },
  candidateHook(name) {
    if (name === "pytest.fixture" || name === "_pytest.fixtures.fixture") return fixture;
    return /\.test\w*$/.test(name) ? ofTest : undefined;
  },
};
