"""`annotate run` puts this folder on PYTHONPATH. Every Python from 2.7 on must be able to run it."""

import os
import sys

FOLDER = os.path.dirname(os.path.abspath(__file__))
SHIM = os.path.dirname(FOLDER)


def bytecode_folder():
    # type: () -> str | None
    """Where to cache the shim's bytecode if it is installed read-only and was not compiled."""
    package = os.path.join(SHIM, "typewitness")
    if os.access(package, os.W_OK) or sys.version_info < (3, 8):
        return None
    compiled = "__init__.%s.pyc" % sys.implementation.cache_tag
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(os.path.join("~", ".cache"))
    if os.path.exists(os.path.join(package, "__pycache__", compiled)):
        return None
    return os.path.join(cache, "typewitness", "bytecode") if os.access(cache, os.W_OK) else None


def start_collecting():
    # type: () -> None
    search_path, writes_no_bytecode = sys.path[:], sys.dont_write_bytecode
    # Python's own folders first, lest the project has an `opcode.py` or a `types.py`.
    library = os.path.dirname(os.__file__)
    binaries = os.path.join(getattr(sys, "base_exec_prefix", sys.exec_prefix), "DLLs")
    own = [e for e in search_path if e.startswith((library, binaries)) or "lib-dynload" in e]
    sys.path[:] = [SHIM] + own + [entry for entry in search_path if entry not in own]
    sys.dont_write_bytecode = False  # compiling the shim takes ten times as long as loading it
    cache = None if getattr(sys, "pycache_prefix", None) else bytecode_folder()
    if cache:
        sys.pycache_prefix = cache
    try:
        from typewitness.portable import engine

        session = engine.create_for_run()
    finally:
        sys.path[:], sys.dont_write_bytecode = search_path, writes_no_bytecode
        if cache:
            sys.pycache_prefix = None
    engine.start(session)


def forget_installed_shim():
    # type: () -> None
    """An installed copy's .pth file may have loaded it, but the run's settings are for this one."""
    engine = sys.modules.get("typewitness.portable.engine")
    if engine is not None and engine.running is None:
        for name in [name for name in sys.modules if name.split(".")[0] == "typewitness"]:
            del sys.modules[name]


def run_hidden_sitecustomize():
    # type: () -> None
    """Python runs only the first sitecustomize on the path. Let the next one take our place."""
    search_path = sys.path[:]
    sys.path[:] = [entry for entry in search_path if os.path.abspath(entry) != FOLDER]
    this_module = sys.modules.pop(__name__)
    try:
        import sitecustomize  # noqa: F401
    except ImportError as error:
        if "sitecustomize" not in str(error):
            raise
    finally:
        sys.path.insert(0, FOLDER)  # for the stand-in for pyannotate_runtime
        sys.modules.setdefault(__name__, this_module)
        sys.modules["typewitness_sitecustomize"] = this_module  # Python 2 would blank its globals


try:
    run_hidden_sitecustomize()
finally:
    is_supported = sys.version_info >= (3, 6) or sys.version_info[:2] == (2, 7)
    if is_supported and os.environ.get("TYPEWITNESS_RUN"):
        forget_installed_shim()
        start_collecting()
