import type { AnnotationUse, Plugin } from "../interface.ts";
import { answering } from "./table.ts";

const enforcedBy = (library: string): AnnotationUse => ({
  effect: "acts",
  reason: `${library} raises for a value that an annotation does not admit`,
  deep: true,
});

export const beartype: Plugin = {
  annotationHook: answering("beartype.beartype", enforcedBy("beartype")),
  packageHook: answering(
    `beartype.claw.beartype_this_package beartype.claw.beartype_package
    beartype.claw.beartype_packages beartype.claw.beartype_all`,
    enforcedBy("beartype"),
  ),
};

export const typeguard: Plugin = {
  annotationHook: answering("typeguard.typechecked", enforcedBy("typeguard")),
  packageHook: answering("typeguard.install_import_hook", enforcedBy("typeguard")),
};
