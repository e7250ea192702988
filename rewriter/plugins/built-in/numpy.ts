import type { Term } from "../../types/term.ts";
import type { Plugin, TypeContext } from "../interface.ts";

/** Classes of their own on some platforms, and other names for these on the rest. */
const SIZED: Readonly<Record<string, string>> = {
  "numpy.longlong": "numpy.int64",
  "numpy.ulonglong": "numpy.uint64",
  // NumPy 2 calls it `bool`, which an import would put in place of the builtin.
  "numpy.bool": "numpy.bool_",
};

function array({ className, args: [seen], type, any }: TypeContext): Term | undefined {
  if (className !== "numpy.ndarray") return undefined;
  const scalar = seen ?? any;
  const written = type("numpy.typing.NDArray", scalar);
  const target = type("numpy.ndarray", any, type("numpy.dtype", scalar));
  return written.kind === "alias" ? { ...written, target } : target;
}

/** NumPy's stubs make `float32` an alias of `floating[_32Bit]`; it is the name that people write. */
function scalar({ className, type }: TypeContext): Term | undefined {
  if (!/^numpy\.\w+$/.test(className)) return undefined;
  const name = SIZED[className] ?? className;
  const target = type(name);
  return name === "numpy.bool_" && target.kind === "instance" && target.name !== "numpy:bool_"
    ? { kind: "alias", name: "numpy:bool_", args: [], target }
    : target;
}

export const numpy: Plugin = {
  typeHook(name) {
    if (name === "numpy.dtype") return ({ type, args, any }) => type(name, args[0] ?? any);
    return name === "numpy.ndarray" ? array : name === "numpy.generic" ? scalar : undefined;
  },
  importName: (name) => (/^numpy\..*\.NDArray$/.test(name) ? "numpy.typing:NDArray" : undefined),
};
