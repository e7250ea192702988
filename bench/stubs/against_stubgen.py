"""Counts the slots that `annotate stub` and mypy's stubgen fill for four untyped packages.

    npm run build && python3 bench/stubs/against_stubgen.py

Each package is installed, and recorded while its own tests run. A slot is a parameter, result or
variable under a public name in either tool's stubs. It is filled unless it is bare, `Incomplete`
or `Any`. Both sets of stubs then go through mypy, pyright and stubtest. Tests and `__main__`
need no stub. What stubtest finds in ours is listed on stderr.
"""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "typewitness-bench-stubs"
PYTHON = CACHE / "venv" / "bin" / "python"
TOOLS = ["mypy==2.4.1", "pytest==9.2.0"]
# The version, and the folder of tests in the source distribution.
PACKAGES = {
    "cachetools": ("5.5.2", "tests"),
    "sqlparse": ("0.5.3", "tests"),
    "tabulate": ("0.9.0", "test"),
    "toolz": ("1.0.0", "toolz/tests"),
}
VAGUE = re.compile(r"(\w+\.)?(Incomplete|Any)( \| None)?|ClassVar\[Incomplete\]")


def run(*command: object, cwd: Path = CACHE, check: bool = True, **variables: str) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words, cwd=cwd, env={**os.environ, **variables}, capture_output=True, text=True
    )
    if check and done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def install() -> None:
    pins = [f"{name}=={version}" for name, (version, _) in PACKAGES.items()]
    CACHE.mkdir(parents=True, exist_ok=True)
    ready = CACHE / "ready"
    if ready.exists() and ready.read_text() == str(TOOLS + pins):
        return
    run(sys.executable, "-m", "venv", "--clear", CACHE / "venv")
    run(PYTHON, "-m", "pip", "install", *TOOLS, *pins)
    run(PYTHON, "-m", "pip", "download", "--no-deps", "--no-binary", ",".join(PACKAGES), *pins)
    for archive in CACHE.glob("*.tar.gz"):
        with tarfile.open(archive) as source:
            source.extractall(CACHE, filter="data")
    ready.write_text(str(TOOLS + pins))


def slots_in(body: list[ast.stmt], prefix: str) -> Iterator[tuple[str, ast.expr | None]]:
    for node in body:
        if isinstance(node, ast.If):
            yield from slots_in(node.body + node.orelse, prefix)
        elif isinstance(node, ast.ClassDef):
            yield from slots_in(node.body, f"{prefix}.{node.name}")
        elif isinstance(node, ast.AnnAssign):
            yield f"{prefix}.{ast.unparse(node.target)}", node.annotation
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            yield f"{prefix}.{node.name}", node.returns
            for parameter in ast.walk(node.args):
                if isinstance(parameter, ast.arg) and parameter.arg not in ("self", "cls"):
                    yield f"{prefix}.{node.name}:{parameter.arg}", parameter.annotation


def filled_by_slot(folder: Path) -> dict[str, bool]:
    found = {}
    for file in folder.rglob("*.pyi"):
        module = ".".join(file.relative_to(folder).with_suffix("").parts)
        for slot, annotation in slots_in(ast.parse(file.read_text()).body, module):
            if not re.search(r"\._(?!_\w+__)|\.(__main__|tests)\b", slot):
                found[slot] = annotation is not None and not VAGUE.fullmatch(
                    ast.unparse(annotation)
                )
    return found


def errors_in(folder: Path, name: str) -> list[int]:
    """By mypy, pyright and stubtest. stubtest gives up on stubs that mypy rejects."""
    mypy = run(PYTHON, "-m", "mypy", "-p", name, cwd=folder, check=False)
    # Or else its root is the folder above, and the stubs' imports lead to the installed package.
    (folder / "pyrightconfig.json").write_text("{}")
    pyright = REPOSITORY / "node_modules" / "pyright" / "index.js"
    report = run(
        "node", pyright, "--outputjson", "--pythonpath", PYTHON, folder, cwd=folder, check=False
    )
    allowed = folder.parent / "allowed.txt"
    allowed.write_text(r".*\.(__main__|tests)(\..*)?")
    flags = ["--concise", "--allowlist", allowed, "--ignore-unused-allowlist"]
    stubtest = [PYTHON, "-m", "mypy.stubtest", *flags, name]
    differences = run(*stubtest, cwd=folder.parent, check=False, MYPYPATH=str(folder))
    if folder.name == "typewitness":
        print(differences, end="", file=sys.stderr)
    return [
        mypy.count(": error:"),
        json.loads(report)["summary"]["errorCount"],
        len(differences.splitlines()),
    ]


def compare(name: str, version: str, tests: str) -> None:
    work = CACHE / "work" / name
    shutil.rmtree(work, ignore_errors=True)
    shutil.copytree(CACHE / f"{name}-{version}" / tests, work / Path(tests).name)
    (work / "pyproject.toml").touch()
    annotate = ["node", REPOSITORY / "dist" / "annotate.js"]
    # Some tests expect to run in a checkout; the rest are evidence enough.
    run(*annotate, "run", "--include", name, "--", PYTHON, "-m", "pytest", cwd=work, check=False)
    if "stub-not-recorded" in run(*annotate, "stub", "--json", "-o", "typewitness", name, cwd=work):
        sys.exit(f"Nothing of {name} was recorded.")
    run(PYTHON.with_name("stubgen"), "-p", name, "-o", "stubgen", cwd=work)

    filled = {tool: filled_by_slot(work / tool) for tool in ("typewitness", "stubgen")}
    slots = len(filled["typewitness"] | filled["stubgen"])
    for tool, found in filled.items():
        count = sum(found.values())
        errors = " | ".join(map(str, errors_in(work / tool, name)))
        print(
            f"| {name} {version} | {tool} | {count} of {slots} ({count / slots:.0%}) | {errors} |"
        )


if __name__ == "__main__":
    install()
    print("| Package | Tool | Slots filled | mypy errors | pyright errors | stubtest errors |")
    print("|---|---|---|---|---|---|")
    for package, (pinned, folder_of_tests) in PACKAGES.items():
        compare(package, pinned, folder_of_tests)
