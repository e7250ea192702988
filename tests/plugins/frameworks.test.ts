/** Real libraries through the whole job: record, write, and run the tests again. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { copyOf, type TempProject } from "../support/project.ts";
import { frameworksVenv } from "./frameworks-venv.ts";

const { python } = frameworksVenv();
const PYTEST = [python, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"];

/** Compares without quotes, module prefixes and line breaks, which are the renderer's choice. */
function assertHas(project: TempProject, path: string, pieces: readonly string[]): void {
  const plain = (text: string) => text.replace(/\b(np|pd|pytest)\.|["\s]|,\s*(?=\))/g, "");
  const text = project.read(path);
  assert.deepEqual(
    pieces.filter((piece) => !plain(text).includes(plain(piece))),
    [],
    text,
  );
}

test("the Django sample", () => {
  const project = copyOf("samples/django-library");
  const tests = [python, "-B", "manage.py", "test"];
  // Its tests count queries, so they fail if recording evaluates anything.
  succeeded(project.annotate("run", "--", ...tests));
  assert.match(succeeded(project.annotate("-w", "library")).stderr, /verified by pyright/);
  assertHas(project, "library/catalog.py", [
    "def authors_named(prefix: str) -> QuerySet[Author]:",
    "def first_of(authors: QuerySet[Author])",
    "def author_names() -> QuerySet[Author, Any]:",
    "def count_in(manager: Manager) -> int:",
    "def heading() -> Promise:",
    "def greeting(user: User, is_personal: bool) -> str:",
  ]);
  assertHas(project, "library/views.py", [
    "def book_detail(request: HttpRequest, book_id: int) -> HttpResponse:",
    "def get(self, request: HttpRequest, year: int) -> JsonResponse:",
  ]);
  assertHas(project, "library/models.py", [
    "title = models.CharField(",
    "def shelf(self) -> BookQuerySet:",
  ]);
  succeeded(project.run(...tests));
});

test("the FastAPI sample", () => {
  const project = copyOf("samples/fastapi-todo");
  const schema = () =>
    succeeded(project.run(python, "-B", "-c", "import todo.app; print(todo.app.app.openapi())"))
      .stdout;
  const before = schema();
  succeeded(project.annotate("run", "--", ...PYTEST));
  const { stderr } = succeeded(project.annotate("-w", "-v", "todo"));
  assert.match(stderr, /read_task is skipped, as FastAPI .*\[annotations-act\]/);
  assert.match(stderr, /verified by pyright/);
  assertHas(project, "todo/app.py", [
    "def summary(number: int, task: Task) -> str:",
    "def read_task(number, store=Depends(current_store)):",
  ]);
  assertHas(project, "todo/store.py", [
    "def add(self, task: Task) -> int:",
    "def current_store():",
  ]);
  assert.equal(schema(), before);

  succeeded(project.annotate("-w", "--active-annotations", "--checker", "none", "todo"));
  assertHas(project, "todo/app.py", [
    "def read_task(number: str, store: Store = Depends(current_store)) -> str:",
  ]);
  assert.doesNotMatch(project.read("todo/app.py"), /TYPE_CHECKING/);
  succeeded(project.run(...PYTEST));
});

test("NumPy, pandas, attrs, SQLAlchemy, pytest, and libraries that act on annotations", () => {
  const project = copyOf("tests/plugins/fixtures/libraries");
  const write = (...args: string[]) =>
    succeeded(project.annotate("-w", "--checker", "none", ...args));
  succeeded(project.annotate("run", "--", ...PYTEST));
  write("active.py", "arrays.py", "orm.py", "records.py", "conftest.py", "test_libraries.py");

  assertHas(project, "arrays.py", [
    "from numpy.typing import NDArray",
    "def centred(values: NDArray[float64]) -> NDArray[float64]:",
    "def peak(values: NDArray[float32]) -> float32:",
    "NDArray[bool_]:",
    "-> dtype[uint8]:",
    "from pandas.api.typing import DataFrameGroupBy",
    "def grouped(frame: DataFrame) -> DataFrameGroupBy:",
    "def midnight(moment: Timestamp) -> Timestamp:",
  ]);
  assert.doesNotMatch(project.read("arrays.py"), /pandas\.(core|_libs)/);
  assertHas(project, "records.py", [
    "name: str = attr.ib()",
    "_sides: int = attr.ib(default=4)",
    "tags: list[str] = attr.ib(factory=list)",
    "side: float",
    "UNIT = cm",
    "ORIGIN = 0",
  ]);
  assertHas(project, "orm.py", [
    "def teams(session: Session) -> Query[Team]:",
    "def roster(team: Team) -> list[Player]:",
    "name = Column(String)",
  ]);
  assertHas(project, "conftest.py", [
    "def note(tmp_path: Path, request: FixtureRequest) -> Iterator[Path]:",
  ]);
  assertHas(project, "test_libraries.py", [
    "(note: Path, capsys: CaptureFixture[str], monkeypatch: MonkeyPatch, caplog: LogCaptureFixture)",
  ]);
  assertHas(project, "active.py", [
    "def repeat(word, times=2):",
    "def doubled(amount):",
    "def shouted(word):",
    "def halved(amount):",
    "def _(value: int, width=3):",
  ]);

  write("--active-annotations", "active.py");
  assertHas(project, "active.py", [
    "def shouted(word: str) -> str:",
    "def _(value: int, width: int = 3) -> str:",
  ]);
  succeeded(project.run(...PYTEST));
});
