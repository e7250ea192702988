"""Loads the plugins and asks them in turn. One that fails is reported once and dropped."""

from __future__ import annotations

import sys

from .frameworks import built_in_plugins
from .introspect import module_of, mro_of, qualname_of
from .plugins import Context, Type
from .portable.notices import report
from .portable.unpatched import TYPE_CHECKING, os, use_real_builtins

if TYPE_CHECKING:
    from .plugins import Plugin, ValueHook
    from .portable.settings import Settings
    from .values import Describer, Values

use_real_builtins(globals())

DEFAULT_ENTRY = "plugin"


def split_spec(spec: str) -> tuple[str, str]:
    """The path or module, and the entry. The colon of a Windows drive starts no entry."""
    target, colon, entry = spec.rpartition(":")
    return (target, entry) if colon and entry.isidentifier() else (spec, DEFAULT_ENTRY)


def _import_path(path: str) -> object:
    from importlib.util import module_from_spec, spec_from_file_location

    is_package = os.path.isdir(path)
    # Under a name of its own, so that it hides none of the program's modules.
    name = "typewitness_plugin_" + os.path.splitext(os.path.basename(path))[0]
    spec = spec_from_file_location(name, os.path.join(path, "__init__.py") if is_package else path)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path} is neither a Python file nor a package")
    module = sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _import(target: str, settings: Settings) -> object:
    from importlib import import_module

    if target.endswith(".py") or "/" in target or "\\" in target:
        return _import_path(
            os.path.normpath(os.path.join(settings.root, target.replace("\\", "/")))
        )
    # The program has not set up its path yet.
    search_path = sys.path[:]
    sys.path[:0] = [*settings.source_roots, settings.root]
    try:
        return import_module(target)
    finally:
        sys.path[:] = search_path


class PluginChain:
    def __init__(self, values: Values, settings: Settings) -> None:
        self._values = values
        self._settings = settings
        self._plugins: dict[str, Plugin] = {}

    def load(self) -> None:
        settings = self._settings
        for spec in settings.plugins:
            target, entry = split_spec(spec)
            try:
                module = _import(target, settings)
                if not hasattr(module, entry):
                    self._report(f"The plugin {spec} has no entry named {entry}.")
                    continue
                plugin = getattr(module, entry)()
                if not callable(getattr(plugin, "value_hook", None)):
                    raise TypeError(f"{entry}() must return a typewitness.plugins.Plugin")
                self._plugins[spec] = plugin
            except (Exception, SystemExit) as error:
                self._drop(spec, "could not be loaded", error)
        for plugin in built_in_plugins():
            self._plugins[type(plugin).__module__ + ":" + type(plugin).__name__] = plugin

    def _report(self, text: str) -> None:
        report(self._settings, "plugin-failed", text)

    def _drop(self, spec: str, what: str, error: BaseException) -> None:
        self._plugins.pop(spec, None)
        self._report(f"The plugin {spec} {what}: {type(error).__name__}: {error}")

    def describer_for(self, cls: type, usual: Describer) -> Describer | None:
        hooks: list[tuple[str, ValueHook]] = []
        names = [f"{module_of(each)}.{qualname_of(each)}" for each in mro_of(cls)]
        for spec, plugin in list(self._plugins.items()):
            try:
                hooks += [(spec, hook) for hook in map(plugin.value_hook, names) if hook]
            except RecursionError:
                raise
            except (Exception, SystemExit) as error:
                self._drop(spec, "failed", error)

        def describer(value: object, depth: int) -> str:
            for spec, hook in hooks:
                answer = self._ask(spec, hook, value, depth)
                if answer is not None:
                    return answer.text
            return usual(value, depth)

        return describer if hooks else None

    def _ask(self, spec: str, hook: ValueHook, value: object, depth: int) -> Type | None:
        if spec not in self._plugins:
            return None
        try:
            answer = hook(value, Context(self._values, depth))
            if answer is not None and type(answer) is not Type:
                raise TypeError("a hook must return None, or a Type made by its context")
        except RecursionError:
            return None
        except (Exception, SystemExit) as error:
            self._drop(spec, "failed", error)
            return None
        return answer
