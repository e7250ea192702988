"""Usage: python typewitness_inspect MODULE ANSWER_FILE [IMPORT_FOLDER...]

The answer goes to a file, since a module may print as it loads.
"""

from __future__ import annotations

import importlib
import json
import os
import sys
import traceback


def main(name: str, answer_file: str, *folders: str) -> None:
    sys.path[0] = os.path.dirname(sys.path[0])
    from typewitness_inspect.members import describe_module

    sys.path[:1] = folders
    del sys.argv[1:]
    try:
        module = importlib.import_module(name)
    except BaseException as error:
        reason = traceback.format_exception_only(type(error), error)[-1].strip()
        answer: dict[str, object] = {"error": reason}
    else:
        answer = {"module": describe_module(module, name), "loaded": sorted(sys.modules)}
    with open(answer_file, "w", encoding="utf-8") as file:
        json.dump(answer, file)
    # Threads and exit handlers that the module started must not hold us up.
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
