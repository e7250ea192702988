import type { Field, FieldContext, FieldUse, Plugin } from "../interface.ts";

const CLASSIC = /^attr\.(s|attrs|attributes)$/;
const MODERN = /^attrs?\.(define|frozen|mutable)$/;

function declares({ call }: Field): boolean {
  return call?.names.some((name) => /^attrs?\.(ib|attr|attrib|field)$/.test(name)) ?? false;
}

function classic({ field, projectImports }: FieldContext): FieldUse {
  // attrs refuses both `type=` and an annotation, and cattrs converts values by a field's type.
  const isTyped = field.call?.keywords.includes("type");
  const isConverted = projectImports("cattr") || projectImports("cattrs");
  return declares(field) && !isTyped && !isConverted ? "wanted" : "never";
}

/** Once every `field()` has an annotation, `define` makes fields of the other annotated names. */
function modern(context: FieldContext): FieldUse {
  const wouldGainFields = context.fields.some((field) => field.isAnnotated && !declares(field));
  return wouldGainFields ? "never" : classic(context);
}

export const attrs: Plugin = {
  fieldHook: (name) => (CLASSIC.test(name) ? classic : MODERN.test(name) ? modern : undefined),
  annotationHook: (name) =>
    /^attrs?\.resolve_types$/.test(name) ? () => ({ effect: "reads" }) : undefined,
};
