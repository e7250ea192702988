"""Which test, and which line of the project, led to a fact."""

from .unpatched import TYPE_CHECKING, os, use_real_builtins

if TYPE_CHECKING:
    from types import FrameType  # noqa: F401

    from .files import Files  # noqa: F401

use_real_builtins(globals())

MAX_CALLER_DEPTH = 12
MAX_TEST_NAME_LENGTH = 300
PYTEST_KEY = "PYTEST_CURRENT_TEST"
# The plain dict behind `os.environ`, which tests may replace or wrap.
_environment = getattr(os.environ, "_data", getattr(os.environ, "data", {}))
_pytest_key = PYTEST_KEY.encode() if os.name == "posix" else PYTEST_KEY


class Witness(object):
    def __init__(self, files):
        # type: (Files) -> None
        self._files = files
        self.latest_test = None  # type: str | None

    def test(self):
        # type: () -> str | None
        """pytest names the test, parameters included, in a variable that children inherit."""
        current = _environment.get(_pytest_key)
        if current is None:
            return self.latest_test
        encoded = current if type(current) is bytes else current.encode("utf-8", "replace")
        name = encoded.decode("utf-8", "replace")  # type: str
        return name.rpartition(" (")[0][:MAX_TEST_NAME_LENGTH] or None

    def caller(self, frame):
        # type: (FrameType | None) -> str | None
        for _ in range(MAX_CALLER_DEPTH):
            frame = frame and frame.f_back
            if frame is None:
                break
            source = self._files.by_name.get(frame.f_code.co_filename)
            if source is not None:
                return "%s:%d" % (source.path, frame.f_lineno or 0)
        return None
