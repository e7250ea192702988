"""Stands for a library that typewitness knows nothing about."""

import inspect
from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Deferred(Generic[T]):
    """A value that is worked out on first use."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work

    def get(self) -> T:
        if not hasattr(self, "_value"):
            self._value = self._work()
        return self._value


def task(function: Callable[..., T]) -> Callable[..., T]:
    """Converts each argument with its parameter's annotation, if it has one."""
    kinds = [p.annotation for p in inspect.signature(function).parameters.values()]

    def call(*args: Any) -> T:
        empty = inspect.Parameter.empty
        return function(*(a if kind is empty else kind(a) for kind, a in zip(kinds, args)))

    return call
