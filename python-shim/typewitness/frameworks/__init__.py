"""The plugins that ship with typewitness. They are asked after the project's own.

They import no framework, and read only what an object already holds: asking a lazy object or a
query set anything would run it.
"""

from __future__ import annotations

from ..plugins import Plugin
from .django import Django
from .numpy import NumPy
from .sqlalchemy import SQLAlchemy


def built_in_plugins() -> list[Plugin]:
    return [Django(), NumPy(), SQLAlchemy()]
