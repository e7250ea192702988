"""Puts our plugin on tox's search path, and on no other program's."""

import sys

from .files import OWN_FOLDER
from .unpatched import os

PACKAGE_FILE = os.path.join("", "tox", "__init__.py")
PLUGIN_FOLDER = OWN_FOLDER + "tox"


def offer_plugin(module_filename):
    # type: (str) -> None
    if module_filename.endswith(PACKAGE_FILE) and "TYPEWITNESS_RUN" in os.environ:
        if os.access(os.path.join(PLUGIN_FOLDER, "typewitness_tox.py"), os.F_OK):
            sys.path.append(PLUGIN_FOLDER)
