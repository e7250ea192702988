"""Collection that the program itself starts and stops."""

import json
import os
import time

from . import engine
from .settings import VARIABLE
from .unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from .settings import Settings  # noqa: F401

# A block around each test must not begin anew each time, with a session that knows nothing.
_sessions = {}  # type: dict[str, engine.Engine | None]
_started = int(time.time() * 1000)


class Collection(object):
    def __init__(self, settings):
        # type: (Settings) -> None
        self._settings = settings
        self._has_started = []  # type: list[bool]

    def start(self):
        # type: () -> None
        self._has_started.append(engine.running is None)
        if engine.running is None:
            self._settings.started = _started
            key = json.dumps(vars(self._settings), sort_keys=True)
            if key not in _sessions:
                _sessions[key] = engine.create(self._settings)
            # Child processes find this through typewitness.pth.
            os.environ[VARIABLE] = key
            engine.start(_sessions[key])

    def stop(self):
        # type: () -> None
        if self._has_started and self._has_started.pop():
            engine.stop()
            os.environ.pop(VARIABLE, None)

    def __enter__(self):
        # type: () -> Collection
        self.start()
        return self

    def __exit__(self, *exception):
        # type: (object) -> None
        self.stop()
