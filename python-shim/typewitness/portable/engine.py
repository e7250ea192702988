"""Starts collection in a process below `annotate run`."""

from __future__ import annotations

from . import frameworks  # noqa: F401  (imported while only Python's own folders are searched)
from . import notices
from .session import Session
from .settings import parse_settings


def start(text: str) -> None:
    settings = parse_settings(text)
    notices.leave(settings.journals, settings.run, b"\n")
    Session(settings).start()
