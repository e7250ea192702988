"""The private names of CPython that the shim imports, each with its public fallback.

They only save time at start: `json` loads `re` and `enum`, and `hashlib` loads OpenSSL.
docs/collecting.md lists all else that the shim assumes of the interpreter.
"""

import sys

from .unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any  # noqa: F401

__all__ = ["FileIO", "itemgetter", "parse_json", "quote", "ref", "sha256"]


def _first(name, private, public):
    # type: (str, str, str) -> Any
    try:
        return getattr(__import__(private), name)
    except (ImportError, AttributeError):
        __import__(public)
        return getattr(sys.modules[public], name)


if TYPE_CHECKING:
    from hashlib import sha256
    from io import FileIO
    from json.encoder import encode_basestring_ascii as quote
    from operator import itemgetter
    from weakref import ref
else:
    FileIO = _first("FileIO", "_io", "io")
    itemgetter = _first("itemgetter", "_operator", "operator")
    quote = _first("encode_basestring_ascii", "_json", "json.encoder")
    ref = _first("ref", "_weakref", "weakref")
    sha256 = _first("sha256", "_sha2" if sys.version_info >= (3, 12) else "_sha256", "hashlib")


class _ScannerOptions(object):
    strict = True
    parse_float = parse_constant = float
    parse_int = int
    object_hook = object_pairs_hook = array_hook = None


def parse_json(text):
    # type: (str) -> Any
    try:
        return __import__("_json").make_scanner(_ScannerOptions)(text, 0)[0]
    except Exception:
        return __import__("json").loads(text)
