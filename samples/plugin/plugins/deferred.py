"""The Python side: tells what a Deferred holds, without making it work."""

from typewitness.plugins import Context, Plugin, Type


def describe_deferred(value: object, context: Context) -> Type:
    missing = object()
    held = context.attribute(value, "_value", missing)
    return context.instance(type(value), [] if held is missing else [context.describe(held)])


class DeferredPlugin(Plugin):
    def value_hook(self, class_name: str):
        return describe_deferred if class_name == "toolkit.Deferred" else None


def plugin() -> Plugin:
    return DeferredPlugin()
