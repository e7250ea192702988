import type { Plugin } from "../interface.ts";
import { answering } from "./table.ts";

export const numba: Plugin = {
  annotationHook: answering(
    `numba.jit numba.njit numba.vectorize numba.guvectorize numba.cfunc numba.stencil
    numba.cuda.jit numba.experimental.jitclass numba.extending.overload
    numba.extending.overload_method numba.extending.register_jitable`,
    { effect: "forbids", reason: "numba compiles it", deep: true },
  ),
};
