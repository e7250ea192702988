"""`annotate run` puts this folder on PYTHONPATH. Every Python from 2.7 on must be able to run it."""

import os
import sys

FOLDER = os.path.dirname(os.path.abspath(__file__))


def start_collecting(settings):
    # type: (str) -> None
    search_path, writes_no_bytecode = sys.path[:], sys.dont_write_bytecode
    # Only Python's own folders, lest the project has an `opcode.py` or a `types.py`.
    library = os.path.dirname(os.__file__)
    sys.path[:] = [os.path.dirname(FOLDER)] + [
        entry for entry in search_path if entry.startswith((library, getattr(sys, "base_exec_prefix", library)))
    ]
    sys.dont_write_bytecode = False  # compiling the shim takes ten times as long as loading it
    try:
        from typewitness.boot import start

        sys.path[:], sys.dont_write_bytecode = search_path, writes_no_bytecode
        start(settings)
    finally:
        sys.path[:], sys.dont_write_bytecode = search_path, writes_no_bytecode


def run_hidden_sitecustomize():
    # type: () -> None
    """Python runs only the first sitecustomize on the path. Let the next one take our place."""
    position = [os.path.abspath(entry) for entry in sys.path].index(FOLDER)
    entry = sys.path.pop(position)
    this_module = sys.modules.pop(__name__)
    try:
        import sitecustomize  # noqa: F401
    except ImportError as error:
        if "sitecustomize" not in str(error):
            raise
    finally:
        sys.path.insert(position, entry)
        sys.modules.setdefault(__name__, this_module)
        sys.modules["typewitness_sitecustomize"] = this_module  # Python 2 would blank its globals


try:
    run_hidden_sitecustomize()
finally:
    if os.environ.get("TYPEWITNESS_RUN") and "typewitness.boot" not in sys.modules:
        start_collecting(os.environ["TYPEWITNESS_RUN"])
