"""Which files are recorded, and under which path."""

from __future__ import annotations

import sys
from _io import FileIO
from _json import encode_basestring_ascii as quote

from .pristine import TYPE_CHECKING, __builtins__, os  # noqa: F401

if sys.version_info >= (3, 12):
    from _sha2 import sha256  # type: ignore[import-not-found]
else:
    from _sha256 import sha256  # type: ignore[import-not-found]

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .journal import Journal
    from .settings import Settings

DIGEST_LENGTH = 16
PACKAGE_FOLDERS = ("site-packages", "dist-packages")
FOREIGN_FOLDERS = {*PACKAGE_FOLDERS, "node_modules", "__pypackages__", ".eggs"}
OWN_FOLDER = os.path.dirname(os.path.dirname(os.path.realpath(__file__))) + os.sep
OWN_PACKAGES = tuple(
    OWN_FOLDER + name + os.sep for name in ("typewitness", "typewitness_inspect", "boot")
)
STANDARD_LIBRARY = tuple(
    {
        os.path.dirname(os.__file__) + os.sep,
        os.path.dirname(os.path.realpath(os.__file__)) + os.sep,
        os.path.join(sys.base_exec_prefix, "DLLs", ""),
    }
)


class SourceFile:
    def __init__(self, path: str, filename: str, content: bytes) -> None:
        self.path = path
        self.filename = filename
        self.digest: str = sha256(content).hexdigest()[:DIGEST_LENGTH]
        self.quoted_path = quote(path)
        self.is_test = _looks_like_test(path)
        self.unsaved_content: bytes | None = content

    def save(self, journal: Journal) -> None:
        content, self.unsaved_content = self.unsaved_content, None
        if content is not None:
            journal.add_snapshot(self.digest, content)
            journal.add("file", self.path, f'"{self.digest}"')


def _looks_like_test(path: str) -> bool:
    """Only steers sampling. The collector decides which classes are test classes."""
    *folders, name = path.split("/")
    return (
        name.startswith("test_")
        or name.endswith(("_test.py", "_tests.py"))
        or name in ("test.py", "tests.py", "conftest.py")
        or "tests" in folders
        or "test" in folders
    )


def _read(filename: str) -> bytes | None:
    try:
        with FileIO(filename) as file:
            return file.readall()
    except (OSError, ValueError):
        return None


def _installed_part(filename: str) -> str | None:
    """`pkg/mod.py` for a file in site-packages."""
    for folder in PACKAGE_FOLDERS:
        _, found, rest = filename.rpartition(os.sep + folder + os.sep)
        if found:
            return rest
    return None


def is_standard_library(filename: str) -> bool:
    return filename.startswith(STANDARD_LIBRARY) and _installed_part(filename) is None


def module_name_of(filename: str) -> str:
    """The name under which a file would be imported."""
    folder, name = os.path.split(_installed_part(filename) or filename)
    parts = [] if name == "__init__.py" else [os.path.splitext(name)[0]]
    is_installed = not os.path.isabs(folder)
    while os.path.basename(folder) and (
        is_installed or os.access(os.path.join(folder, "__init__.py"), os.F_OK)
    ):
        folder, name = os.path.split(folder)
        parts.insert(0, name)
    return ".".join(parts)


def _matcher(patterns: Sequence[str]) -> Callable[[str, str], bool] | None:
    """Tests a path and its module's name against globs, folders and package names."""
    if not patterns:
        return None
    import fnmatch
    import re

    globs = set()
    for pattern in patterns:
        stem = pattern.replace("\\", "/").removeprefix("./").rstrip("/")
        globs |= {stem, stem.replace("**/", "")}
        if "/" not in stem:
            globs.add(f"*/{stem}")
    paths = re.compile("|".join(fnmatch.translate(g + end) for g in globs for end in ("", "/*")))
    names = re.compile("|".join(fnmatch.translate(p + end) for p in patterns for end in ("", ".*")))
    return lambda path, filename: bool(paths.match(path) or names.match(module_name_of(filename)))


class Files:
    def __init__(self, settings: Settings) -> None:
        self._root = os.path.join(settings.root, "")
        self._source_roots = settings.source_roots or [settings.root]
        self._is_included = _matcher(settings.include)
        self._is_excluded = _matcher(settings.exclude)
        self._real_folders: dict[str, str] = {}
        self._project_folders: dict[str, bool] = {settings.root: True}
        self._own_names: dict[str, str | None] = {}
        self.by_name: dict[str, SourceFile | None] = {}

    def find(self, filename: str) -> SourceFile | None:
        """The recorded file that a `co_filename` stands for."""
        try:
            return self.by_name[filename]
        except KeyError:
            if filename[:1] == "<":
                return None
            source = self.by_name[filename] = self._judge(filename)
            return source

    def find_afresh(self, filename: str) -> SourceFile | None:
        """For a module that starts to run: it may have been edited since it last did."""
        earlier = self.by_name.get(filename)
        if earlier is None:
            return self.find(filename)
        source = self._judge(filename)
        if source is None or (source.path, source.digest) != (earlier.path, earlier.digest):
            self.by_name[filename] = source
            return source
        return earlier

    def relative(self, filename: str) -> str | None:
        if filename.startswith(self._root):
            return filename[len(self._root) :].replace(os.sep, "/")
        return "." if filename + os.sep == self._root else None

    def _judge(self, filename: str) -> SourceFile | None:
        is_script = not os.path.splitext(filename)[1]
        if not (is_script or filename.endswith((".py", ".pyw"))):
            return None  # a template engine's code, under the template's name
        if self._is_included is None and is_standard_library(filename):
            if not filename.startswith(self._root):
                return None
        try:
            filename.encode()
            real = self._resolved(filename)
        except (OSError, ValueError):
            return None
        path = None if real.startswith(OWN_PACKAGES) else self._path_of(real)
        if path is None or (self._is_excluded and self._is_excluded(path, real)):
            return None
        content = _read(real)
        return None if content is None else SourceFile(path, real, content)

    def _resolved(self, filename: str) -> str:
        folder, name = os.path.split(filename)
        if not os.path.isabs(folder):
            folder = os.path.abspath(folder)
        if folder not in self._real_folders:
            self._real_folders[folder] = os.path.realpath(folder)
        return os.path.join(self._real_folders[folder], name)

    def _path_of(self, filename: str) -> str | None:
        path = self.relative(filename)
        if path is not None and self._is_project_folder(os.path.dirname(filename)):
            return path
        original = self._original_of(filename)
        if original is not None and _read(original) == _read(filename):
            return self.relative(original)
        if self._is_included is None:
            return None
        path = path or self._path_from_root(filename)
        # Not the folders above an installed package: `lib` must not name all of site-packages.
        name = (_installed_part(filename) or path).replace(os.sep, "/")
        if not self._is_included(name, filename):
            return None
        return path if original is None else self.relative(original)

    def _path_from_root(self, filename: str) -> str:
        try:
            filename = os.path.relpath(filename, self._root)
        except ValueError:
            pass  # on another drive
        return filename.replace(os.sep, "/")

    def _is_project_folder(self, folder: str) -> bool:
        verdict = self._project_folders.get(folder)
        if verdict is None:
            parent, name = os.path.split(folder)
            verdict = self._project_folders[folder] = (
                name not in FOREIGN_FOLDERS
                and folder + os.sep not in STANDARD_LIBRARY
                and self._is_project_folder(parent)
                and not os.access(os.path.join(folder, "pyvenv.cfg"), os.F_OK)
                and not os.access(os.path.join(folder, "conda-meta"), os.F_OK)
            )
        return verdict

    def _original_of(self, filename: str) -> str | None:
        """The project's file with the module name of an installed one, as under tox."""
        installed = _installed_part(filename)
        if installed is None:
            return None
        top = installed.partition(os.sep)[0]
        if top not in self._own_names:
            homes = (r for r in self._source_roots if os.access(os.path.join(r, top), os.F_OK))
            self._own_names[top] = next(homes, None)
        home = self._own_names[top]
        original = home and os.path.join(home, installed)
        return original if original and os.access(original, os.F_OK) else None
