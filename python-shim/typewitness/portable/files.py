"""Which files are recorded, and under which path."""

import sys

from .notices import report
from .private import FileIO, quote, sha256
from .unpatched import TYPE_CHECKING, os, use_real_builtins

if TYPE_CHECKING:
    from typing import Callable, Sequence  # noqa: F401

    from .journal import Journal  # noqa: F401
    from .settings import Settings  # noqa: F401

use_real_builtins(globals())

DIGEST_LENGTH = 16
PACKAGE_FOLDERS = ("site-packages", "dist-packages")
FOREIGN_FOLDERS = set(PACKAGE_FOLDERS + ("node_modules", "__pypackages__", ".eggs"))
OWN_FOLDER = os.path.realpath(__file__).rpartition(os.path.join("typewitness", "portable"))[0]
OWN_PACKAGES = tuple(
    OWN_FOLDER + name + os.sep for name in ("typewitness", "typewitness_inspect", "boot", "tox")
)
STANDARD_LIBRARY = tuple(
    {
        os.path.dirname(os.__file__) + os.sep,
        os.path.dirname(os.path.realpath(os.__file__)) + os.sep,
        os.path.join(getattr(sys, "base_exec_prefix", sys.exec_prefix), "DLLs", ""),
    }
)
TEST_FOLDERS = {
    kind + ending
    for kind in ("", "unit", "unit_", "integration_", "functional_", "e2e_")
    for ending in ("test", "tests")
}
TEST_MARKERS = [b"TestCase)", b"TestCase,"] + [
    verb + module
    for verb in (b"import ", b"from ")
    for module in (b"unittest", b"pytest", b"django.test", b"rest_framework.test")
]


class SourceFile(object):
    def __init__(self, path, filename, content):
        # type: (str, str, bytes) -> None
        self.path = path
        self.filename = filename
        self.digest = sha256(content).hexdigest()[:DIGEST_LENGTH]  # type: str
        self.quoted_path = quote(path)
        self.is_test = _is_test(path, content)
        self.origin = "test" if self.is_test else "project"
        self.unsaved_content = content  # type: bytes | None

    def save(self, journal):
        # type: (Journal) -> None
        content, self.unsaved_content = self.unsaved_content, None
        if content is not None:
            journal.add_snapshot(self.digest, content)
            journal.add("file", self.path, quote(self.digest))


def _is_test(path, content):
    # type: (str, bytes) -> bool
    """The duplicate of `isTestPath` in project/test-files.ts."""
    folders = path.split("/")
    name = folders.pop()
    if name in ("test.py", "tests.py") and any(marker in content for marker in TEST_MARKERS):
        return True
    return (
        name.startswith("test_")
        or name.endswith(("_test.py", "_tests.py"))
        or name == "conftest.py"
        or not TEST_FOLDERS.isdisjoint(folders)
    )


def _read(filename):
    # type: (str) -> bytes | None
    try:
        with FileIO(filename) as file:
            return file.readall()
    except (EnvironmentError, ValueError):
        return None


def _installed_part(filename):
    # type: (str) -> str | None
    """`pkg/mod.py` for a file in site-packages."""
    for folder in PACKAGE_FOLDERS:
        _, found, rest = filename.rpartition(os.sep + folder + os.sep)
        if found:
            return rest
    return None


def is_standard_library(filename):
    # type: (str) -> bool
    return filename.startswith(STANDARD_LIBRARY) and _installed_part(filename) is None


def module_name_of(filename):
    # type: (str) -> str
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


def _matcher(patterns):
    # type: (Sequence[str]) -> Callable[[str, str], bool] | None
    """Tests a path and its module's name against globs, folders and package names."""
    if not patterns:
        return None
    import fnmatch
    import re

    globs = set()
    for pattern in patterns:
        stem = re.sub(r"^\./", "", pattern.replace("\\", "/")).rstrip("/")
        globs |= {stem, stem.replace("**/", "")}
        if "/" not in stem:
            globs.add("*/" + stem)
    paths = [re.compile(fnmatch.translate(g + end)) for g in globs for end in ("", "/*")]
    names = [re.compile(fnmatch.translate(p + end)) for p in patterns for end in ("", ".*")]

    def matches(path, filename):
        # type: (str, str) -> bool
        if any(glob.match(path) for glob in paths):
            return True
        module = module_name_of(filename)
        return any(name.match(module) for name in names)

    return matches


class Files(object):
    def __init__(self, settings, wanted=None):
        # type: (Settings, Callable[[str], object] | None) -> None
        """`wanted`, where it is given, chooses the files in place of the settings."""
        self._settings = settings
        self._wanted = wanted
        self._root = os.path.join(settings.root, "")
        self._source_roots = settings.source_roots or [settings.root]
        self._is_included = _matcher(settings.include)
        self._is_excluded = _matcher(settings.exclude)
        self._real_folders = {}  # type: dict[str, str]
        self._project_folders = {settings.root: True}  # type: dict[str, bool]
        self._source_root_of = {}  # type: dict[str, str | None]
        self.by_name = {}  # type: dict[str, SourceFile | None]

    def find(self, filename):
        # type: (str) -> SourceFile | None
        """The recorded file that a `co_filename` stands for."""
        if filename in self.by_name:
            return self.by_name[filename]
        if filename[:1] == "<":
            return None
        source = self.by_name[filename] = self._load(filename)
        return source

    def find_reloaded(self, filename):
        # type: (str) -> SourceFile | None
        """For a module that starts to run: it may have been edited since it last did."""
        earlier = self.by_name.get(filename)
        if earlier is None:
            return self.find(filename)
        source = self._load(filename)
        if source is None or (source.path, source.digest) != (earlier.path, earlier.digest):
            self.by_name[filename] = source
            return source
        return earlier

    def relative(self, filename):
        # type: (str) -> str | None
        if filename.startswith(self._root):
            return filename[len(self._root) :].replace(os.sep, "/")
        return "." if filename + os.sep == self._root else None

    def _load(self, filename):
        # type: (str) -> SourceFile | None
        is_script = not os.path.splitext(filename)[1]
        if not (is_script or filename.endswith((".py", ".pyw"))):
            return None  # a template engine's code, under the template's name
        if self._wanted is not None and not self._wanted(filename):
            return None
        if not (self._is_included or self._wanted) and is_standard_library(filename):
            if not filename.startswith(self._root):
                return None
        try:
            # A name that is not valid UTF-8 cannot be stored.
            filename.decode("utf-8") if isinstance(filename, bytes) else filename.encode()
            folder, name = os.path.split(filename)
            real = os.path.join(self.real_folder(folder), name)
        except (EnvironmentError, ValueError):
            return None
        path = None if real.startswith(OWN_PACKAGES) else self._path_of(real)
        if path is None or (self._is_excluded and self._is_excluded(path, real)):
            return None
        content = _read(real)
        return None if content is None else SourceFile(path, real, content)

    def real_folder(self, folder):
        # type: (str) -> str
        if not os.path.isabs(folder):
            folder = os.path.abspath(folder)
        if folder not in self._real_folders:
            self._real_folders[folder] = os.path.realpath(folder)
        return self._real_folders[folder]

    def _path_of(self, filename):
        # type: (str) -> str | None
        path = self.relative(filename)
        if self._wanted is not None:
            return path or self._path_from_root(filename)
        if path is not None and self._is_project_folder(os.path.dirname(filename)):
            return path
        original = self._original_of(filename)
        if original is not None and _read(original) == _read(filename):
            return self.relative(original)
        if self._is_included is None:
            return self._report_differing_copy(filename, original)
        path = path or self._path_from_root(filename)
        # Not the folders above an installed package: `lib` must not name all of site-packages.
        name = (_installed_part(filename) or path).replace(os.sep, "/")
        if not self._is_included(name, filename):
            return self._report_differing_copy(filename, original)
        return path if original is None else self.relative(original)

    def _report_differing_copy(self, filename, original):
        # type: (str, str | None) -> str | None
        if original is not None:
            text = "%s ran in place of %s, and differs from it: it was not recorded."
            report(self._settings, "installed-copy-differs", text % (filename, original))
        return None

    def _path_from_root(self, filename):
        # type: (str) -> str
        try:
            filename = os.path.relpath(filename, self._root)
        except ValueError:
            pass  # on another drive
        return filename.replace(os.sep, "/")

    def _is_project_folder(self, folder):
        # type: (str) -> bool
        is_project = self._project_folders.get(folder)
        if is_project is None:
            parent, name = os.path.split(folder)
            is_project = self._project_folders[folder] = (
                name not in FOREIGN_FOLDERS
                and folder + os.sep not in STANDARD_LIBRARY
                and self._is_project_folder(parent)
                and not os.access(os.path.join(folder, "pyvenv.cfg"), os.F_OK)
                and not os.access(os.path.join(folder, "conda-meta"), os.F_OK)
            )
        return is_project

    def _original_of(self, filename):
        # type: (str) -> str | None
        """The project's file with the module name of an installed one, as under tox."""
        installed = _installed_part(filename)
        if installed is None:
            return None
        top = installed.partition(os.sep)[0]
        if top not in self._source_root_of:
            roots = (r for r in self._source_roots if os.access(os.path.join(r, top), os.F_OK))
            self._source_root_of[top] = next(roots, None)
        root = self._source_root_of[top]
        original = root and os.path.join(root, installed)
        return original if original and os.access(original, os.F_OK) else None
