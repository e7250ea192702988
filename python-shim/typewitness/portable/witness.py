"""Which test, and which line of the project, led to a fact."""

from .private import quote
from .unpatched import TYPE_CHECKING, os, use_real_builtins

if TYPE_CHECKING:
    from types import FrameType  # noqa: F401
    from typing import Iterable  # noqa: F401

    from .files import Files, SourceFile  # noqa: F401
    from .journal import Journal  # noqa: F401

use_real_builtins(globals())

MAX_CALLER_DEPTH = 12
MAX_TEST_NAME_LENGTH = 300
PYTEST_KEY = "PYTEST_CURRENT_TEST"
# The plain dict behind `os.environ`, which tests may replace or wrap.
_environment = getattr(os.environ, "_data", getattr(os.environ, "data", os.environ))
_is_encoded = os.name == "posix" and _environment is not os.environ
_pytest_key = PYTEST_KEY.encode() if _is_encoded else PYTEST_KEY


class Witness(object):
    def __init__(self, files, journal):
        # type: (Files, Journal) -> None
        self._files = files
        self._journal = journal
        self.latest_test = None  # type: str | None
        self._pytest_test = (None, None)  # type: tuple[object, str | None]
        self._test_file = None  # type: str | None

    def test(self):
        # type: () -> str | None
        """pytest names the test, parameters included, in a variable that children inherit."""
        current = _environment.get(_pytest_key)  # type: ignore[arg-type]
        if current is None:
            return self.latest_test
        known, name = self._pytest_test
        if current is not known:
            encoded = current if isinstance(current, bytes) else current.encode("utf-8", "replace")
            name = encoded.decode("utf-8", "replace").rpartition(" (")[0][:MAX_TEST_NAME_LENGTH]
            self._pytest_test = (current, name)
        return name or None

    def of(self, frame, own_file=None):
        # type: (FrameType | None, SourceFile | None) -> str
        """The test and the frame's nearest recorded caller, or `own_file`, for `Journal.add`."""
        test, source, line = self.test(), own_file, 0
        for _ in range(MAX_CALLER_DEPTH):
            frame = frame and frame.f_back
            if frame is None:
                break
            source = self._files.by_name.get(frame.f_code.co_filename)
            if source is not None:
                line = frame.f_lineno or 0
                break
        caller = '%s:%d"' % (source.quoted_path[:-1], line) if source else "null"
        return "%s\t%s" % (quote(test) if test else "null", caller)

    def has_left_test_file(self):
        # type: () -> bool
        return (self.test() or "").partition("::")[0] != self._test_file

    def end_test_file(self, calls):
        # type: (Iterable[tuple[SourceFile, str]]) -> None
        """Notes what the last test file called, with a `called` entry for each function.

        A fact is written once, for the first test that shows it. These notes keep it from ageing
        with that test while another file may still show it.
        """
        ended, self._test_file = self._test_file, (self.test() or "").partition("::")[0]
        if ended:
            entries = {}  # type: dict[SourceFile, list[str]]
            for source, entry in calls:
                entries.setdefault(source, []).append(entry)
            for source, found in entries.items():
                body = '["%s",[%s]]' % (source.digest, ",".join(sorted(found)))
                self._journal.add("called", source.path, body, quote(ended) + "\tnull")
        if self._test_file and self._journal.has_facts():
            self._journal.add("driver", self._test_file, "null")
        self._journal.flush()
