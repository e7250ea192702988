import type { Plugin } from "../interface.ts";
import { answering } from "./table.ts";

const overload = answering("typing.overload typing_extensions.overload", {
  effect: "forbids",
  reason: "its overloads state its types",
});

const register = answering(
  "functools.singledispatch.register functools.singledispatchmethod.register",
  { effect: "acts", reason: "singledispatch can take the class to dispatch on from an annotation" },
);

const makesFields = answering(
  `dataclasses.dataclass enum.Enum enum.EnumMeta enum.EnumType
  typing.NamedTuple typing.TypedDict typing.Protocol
  typing_extensions.NamedTuple typing_extensions.TypedDict typing_extensions.Protocol`,
  "never",
);

const keepsClass = answering(
  `functools.total_ordering typing.final typing_extensions.final warnings.deprecated
  typing_extensions.deprecated unittest.TestCase`,
  "free",
);

export const standardLibrary: Plugin = {
  annotationHook: (name) => overload(name) ?? register(name),
  fieldHook: (name) => makesFields(name) ?? keepsClass(name),
};
