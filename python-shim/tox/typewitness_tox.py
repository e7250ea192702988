"""A plugin for tox 4, which only a tox below `annotate run` finds. It hands on our variables.

Unlike an override of `pass_env`, this reaches environments that set that list or `PYTHONPATH`.
"""

import os

BOOT = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "boot")
VARIABLE = "TYPEWITNESS_RUN"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any  # noqa: F401


def tox_before_run_commands(tox_env):
    # type: (Any) -> None
    entries = tox_env.environment_variables.get("PYTHONPATH", "").split(os.pathsep)
    search_path = os.pathsep.join([BOOT] + [entry for entry in entries if entry not in ("", BOOT)])
    tox_env.conf["set_env"].update({"PYTHONPATH": search_path, VARIABLE: os.environ[VARIABLE]})


try:
    tox_before_run_commands = __import__("tox.plugin").plugin.impl(tox_before_run_commands)
except ImportError:
    del tox_before_run_commands  # tox 3, which reads TOX_TESTENV_PASSENV
