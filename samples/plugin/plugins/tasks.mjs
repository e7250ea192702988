// The rewriter's side: what `@task` does with annotations, and the type of every `job_id`.

/** @returns {import("typewitness").Plugin} */
export function plugin() {
  return {
    annotationHook(fullName) {
      if (fullName !== "toolkit.task") return undefined;
      return () => ({ effect: "acts", reason: "a task converts its arguments by annotation" });
    },

    candidateHook(fullName) {
      if (!fullName.startsWith("jobs.")) return undefined;
      return ({ parameter, type, union }) =>
        parameter === "job_id" ? [union(type("int"), type("str"))] : undefined;
    },
  };
}
