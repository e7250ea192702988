"""pyannotate's runtime API. `dump_stats` writes JSON that both pyannotate and `annotate` read.

    collect_types.init_types_collection()
    with collect_types.collect():
        main()
    collect_types.dump_stats("type_info.json")

Like the original, it runs on Python 2.7 too.
"""

import contextlib
import json
import os

from .portable import engine
from .portable.settings import Settings
from .portable.type_info import TypeInfo
from .portable.unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from types import CodeType  # noqa: F401
    from typing import Callable, Iterator  # noqa: F401

    Filter = Callable[[str], "str | None"]

TOP_DIR = os.path.join(os.getcwd(), "")


def default_filter_filename(filename):
    # type: (str | None) -> str | None
    """The path to record for a file, or None to skip its code."""
    if filename is None:
        return None
    if filename.startswith(TOP_DIR):
        path = filename[len(TOP_DIR) :]
        return None if path.startswith(".") else path
    return None if os.path.isabs(filename) else filename


class _Listener(object):
    """Keeps the session's call facts while it is on."""

    def __init__(self):
        # type: () -> None
        self.type_info = TypeInfo()
        self.filter_filename = default_filter_filename  # type: Filter
        self.session = None  # type: engine.Engine | None
        self.owns_session = False
        self.is_on = False
        self.missed = {}  # type: dict[int, CodeType]
        """A session reports each fact once, so functions that ran while paused must be reset."""

    def __call__(self, filename, code, body):
        # type: (str, CodeType, str) -> None
        if self.is_on:
            self.type_info.add(self.filter_filename, filename, code, body)
        else:
            self.missed[id(code)] = code


_listener = _Listener()


def init_types_collection(filter_filename=default_filter_filename):
    # type: (Filter) -> None
    """Gets ready. Nothing is kept until `start`."""
    stop_types_collection()
    _listener.filter_filename = filter_filename
    _listener.owns_session = engine.running is None
    if _listener.owns_session:
        engine.start(engine.create(Settings(TOP_DIR, None), filter_filename))
    _listener.session = engine.running
    if _listener.session is not None:
        _listener.session.on_call = _listener
        _listener.session.reset(None)


def stop_types_collection():
    # type: () -> None
    """Removes the hooks, unless they are those of `annotate run`. What was collected stays."""
    session, _listener.session = _listener.session, None
    if session is not None:
        session.on_call = None
        if _listener.owns_session:
            engine.stop()


def start():
    # type: () -> None
    _listener.is_on = True
    if _listener.session is not None:
        while _listener.missed:
            _listener.session.reset(_listener.missed.popitem()[1])
        _listener.session.tick()


def stop():
    # type: () -> None
    _listener.is_on = False


resume = start
pause = stop


@contextlib.contextmanager
def collect():
    # type: () -> Iterator[None]
    start()
    try:
        yield
    finally:
        stop()


def dumps_stats():
    # type: () -> str
    return json.dumps(_listener.type_info.entries(), indent=4, separators=(",", ": "))


def dump_stats(filename):
    # type: (str) -> None
    text = dumps_stats()
    with open(filename, "w") as file:
        file.write(text)
