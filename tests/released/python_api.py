"""Print, as JSON, the parameters of each function named on the command line as `module:name`."""

import inspect
import json
import pkgutil
import sys


def parameters(name):
    try:
        found = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return None
    if not inspect.isfunction(found):
        return []
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    return [
        stars.get(it.kind, "") + it.name + ("" if it.default is it.empty else "=")
        for it in inspect.signature(found).parameters.values()
    ]


print(json.dumps({name: parameters(name) for name in sys.argv[1:]}))
