"""The plugins that ship with typewitness. They are asked after the project's own."""

from __future__ import annotations

from ..plugins import Plugin


def built_in_plugins() -> list[Plugin]:
    return []
