import type { Plugin } from "../interface.ts";
import { answering } from "./table.ts";

const validates = answering(
  `pydantic.validate_call pydantic.validate_arguments pydantic.v1.validate_arguments
  pydantic.TypeAdapter`,
  { effect: "acts", reason: "pydantic validates and converts arguments by their annotations" },
);

const serialises = answering(
  `pydantic.computed_field pydantic.field_serializer pydantic.model_serializer
  pydantic.PlainSerializer pydantic.WrapSerializer`,
  { effect: "acts", reason: "pydantic serialises its result by the return annotation" },
);

export const pydantic: Plugin = {
  annotationHook: (name) => validates(name) ?? serialises(name),
  fieldHook: answering(
    "pydantic.BaseModel pydantic.v1.BaseModel pydantic.dataclasses.dataclass",
    "never",
  ),
};
