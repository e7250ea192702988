"""Commands that run a workload under each peer from PyPI. None is asked to rewrite a file."""

from __future__ import annotations

from workloads import AS_MODULE, HOME, PYANNOTATE_DRIVER, Workload, pip

RELEASES = {
    "pyannotate": "pyannotate==1.2.0",
    "MonkeyType": "monkeytype==23.3.0",
    "RightTyper": "righttyper==0.1.0",
}
LEFTOVERS = ("monkeytype.sqlite3", "type_info.json", "righttyper.out", "righttyper.log")


def peers_for(version: str) -> list[str]:
    has_monitoring = int(version.split(".")[1]) >= 12
    return [peer for peer in RELEASES if has_monitoring or peer != "RightTyper"]


def peer_command(peer: str, workload: Workload, version: str) -> list[str]:
    home = HOME / version / "peers" / peer
    if not home.exists():
        pip(workload.python, "install", "--target", home, RELEASES[peer])
    python, arguments = [workload.python, "-c"], workload.arguments
    if peer == "pyannotate":
        return [*python, PYANNOTATE_DRIVER, str(home), *arguments]
    if peer == "MonkeyType":
        return [*python, AS_MODULE, str(home), "monkeytype", "run", *arguments]
    count = 2 if arguments[0] == "-m" else 1  # "--" keeps the program's flags from RightTyper
    program = [*arguments[:count], "--", *arguments[count:]]
    return [*python, AS_MODULE, str(home), "righttyper", *program]


def tidy(workload: Workload) -> None:
    for name in LEFTOVERS:
        (workload.root / name).unlink(missing_ok=True)
