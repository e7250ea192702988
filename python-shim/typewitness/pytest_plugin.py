"""`pytest --typewitness`. pytest loads this for every run, so it does nothing until asked."""

from . import TYPE_CHECKING, collect

if TYPE_CHECKING:
    from typing import Any  # noqa: F401


def pytest_addoption(parser):
    # type: (Any) -> None
    parser.getgroup("typewitness").addoption(
        "--typewitness", action="store_true", help="record the types that the tests use"
    )


def pytest_load_initial_conftests(early_config):
    # type: (Any) -> None
    """Before any conftest.py, since those import the project."""
    if early_config.known_args_namespace.typewitness:
        collection = collect()
        collection.start()
        early_config.add_cleanup(collection.stop)


def pytest_terminal_summary(terminalreporter):
    # type: (Any) -> None
    if terminalreporter.config.getoption("typewitness"):
        terminalreporter.write_line("typewitness: see the annotations with `annotate PATH`.")
