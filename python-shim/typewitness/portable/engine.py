"""Chooses the session that suits this interpreter, and keeps the one that is running."""

import atexit
import sys

from .notices import report, report_fault, report_presence
from .settings import VARIABLE, parse_settings
from .unpatched import TYPE_CHECKING, os

if TYPE_CHECKING:
    from types import CodeType  # noqa: F401
    from typing import Callable, Protocol  # noqa: F401

    from .settings import Settings  # noqa: F401

    class Engine(Protocol):
        on_call = None  # type: Callable[[str, CodeType, str], None] | None
        """Called with each call fact, with the name of its file and its code."""

        def start(self):
            # type: () -> None
            """May follow `stop`."""

        def stop(self):
            # type: () -> None
            """Writes what is left and closes the journal."""

        def reset(self, code):
            # type: (CodeType | None) -> None
            """Treats the next calls of a function, or of every function, as its first."""

        def tick(self):
            # type: () -> None
            """Marks the start of a test."""


running = None  # type: Engine | None


def create(settings, wanted=None):
    # type: (Settings, Callable[[str], object] | None) -> Engine | None
    """None, with a notice, where this interpreter cannot be recorded."""
    try:
        if "__pypy__" in sys.builtin_module_names:
            raise ImportError("it is not CPython")
        if sys.version_info >= (3, 9):
            from ..session import Session
        else:
            from ..legacy.session import Session
        return Session(settings, wanted)
    except ImportError as error:
        text = "%s cannot be recorded: %s." % (sys.executable, error)
        report(settings, "python-unsupported", text)
    except Exception as error:
        report_fault(settings, error, sys.exc_info()[2])
    return None


def start(session):
    # type: (Engine | None) -> None
    global running
    if session is not None:
        running = session
        session.start()


def stop():
    # type: () -> None
    global running
    session, running = running, None
    if session is not None:
        session.stop()


atexit.register(stop)


def create_for_run():
    # type: () -> Engine | None
    """The session that the environment asks for, unless it is running already."""
    if running is not None or not os.environ.get(VARIABLE):
        return None
    try:
        settings = parse_settings(os.environ[VARIABLE])
    except Exception as error:
        text = "typewitness: %s cannot be read: %r [collection-stopped]\n"
        sys.stderr.write(text % (VARIABLE, error))
        return None
    report_presence(settings)
    return create(settings)


def start_for_run():
    # type: () -> None
    """What typewitness.pth calls. Where the run's own copy of the shim is on the path, that starts."""
    boot = os.path.join("python-shim", "boot")
    if not any(entry.endswith(boot) for entry in sys.path):
        start(create_for_run())
