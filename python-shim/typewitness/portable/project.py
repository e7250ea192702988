"""Finds the project and its settings as the `annotate` command does, for use without it."""

import io
import os
import re
import tempfile

from .journal import DATA_FOLDER
from .settings import Settings
from .unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any, Sequence  # noqa: F401

STORE_NAME = "observations.sqlite"
REPOSITORY_MARKERS = (".git", ".hg")
PROJECT_MARKERS = ("pyproject.toml", "setup.cfg") + REPOSITORY_MARKERS
SCRIPT_PLUGIN = re.compile(r"\.[cm]?[jt]s(:\w+)?$")


def _contains(folder, *names):
    # type: (str, str) -> bool
    return any(os.path.exists(os.path.join(folder, name)) for name in names)


def _pyproject(folder):
    # type: (str) -> str
    try:
        with io.open(os.path.join(folder, "pyproject.toml"), encoding="utf-8-sig") as file:
            return file.read()
    except (EnvironmentError, ValueError):
        return ""


def _has_settings(folder):
    # type: (str) -> bool
    return re.search(r"(?m)^\s*\[+tool\.typewitness\b", _pyproject(folder)) is not None


def _is_project(folder):
    # type: (str) -> bool
    is_package = _contains(folder, "__init__.py")  # which may have a module called setup.py
    return _contains(folder, *PROJECT_MARKERS) or (_contains(folder, "setup.py") and not is_package)


def find_root(start):
    # type: (str) -> str
    """The duplicate of `findRoot` in project/root.ts."""
    shared = [os.path.realpath(each) for each in (os.path.expanduser("~"), tempfile.gettempdir())]
    folders = [start]
    while not _contains(folders[-1], *REPOSITORY_MARKERS):
        parent = os.path.dirname(folders[-1])
        if parent == folders[-1] or parent in shared:
            break
        folders.append(parent)
    projects = [folder for folder in folders if _is_project(folder)]
    eligible = folders[: folders.index(projects[0])] + projects if projects else folders
    used = [
        folder for folder in eligible if _contains(folder, DATA_FOLDER) or _has_settings(folder)
    ]
    return (used + projects + [start])[0]


def _written_settings(root):
    # type: (str) -> dict[str, Any]
    """`[tool.typewitness]`, where there is a TOML parser: from 3.11, or with pytest."""
    for parser in ("tomllib", "tomli") if _has_settings(root) else ():
        try:
            return dict(__import__(parser).loads(_pyproject(root))["tool"]["typewitness"])
        except ImportError:
            continue
    return {}


def _patterns(given):
    # type: (Sequence[str]) -> list[str]
    return [given] if isinstance(given, str) else [str(pattern) for pattern in given]


def project_settings(
    root,  # type: str | None
    db,  # type: str | None
    include,  # type: Sequence[str] | None
    exclude,  # type: Sequence[str] | None
    every_call,  # type: bool | None
):
    # type: (...) -> Settings
    root = os.path.realpath(str(root)) if root else find_root(os.path.realpath(os.getcwd()))
    written = _written_settings(root)
    db = db or os.environ.get("TYPEWITNESS_DB")
    usual = os.path.join(root, written.get("db", os.path.join(DATA_FOLDER, STORE_NAME)))
    store = os.path.abspath(str(db) if db else usual)
    if os.path.isdir(store):
        store = os.path.join(store, STORE_NAME)
    source_roots = written.get("source-roots", ["src", "."])
    return Settings(
        root,
        store + ".journals",
        source_roots=[os.path.normpath(os.path.join(root, path)) for path in source_roots],
        include=_patterns(written.get("include", ()) if include is None else include),
        exclude=_patterns(written.get("exclude", ()) if exclude is None else exclude),
        plugins=[spec for spec in written.get("plugins", ()) if not SCRIPT_PLUGIN.search(spec)],
        every_call=bool(written.get("every-call") if every_call is None else every_call),
        literals=bool(written.get("literals")),
        dict_keys=bool(written.get("typed-dicts")),
    )
