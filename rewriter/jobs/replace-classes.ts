import type { Observations } from "../../collector/observations.ts";

/** The same observations, with another source for what is known of classes. */
export function replaceClasses(
  recorded: Observations,
  lookUp: Observations["class"],
): Observations {
  return {
    interpreters: () => recorded.interpreters(),
    paths: () => recorded.paths(),
    functionsIn: (path) => recorded.functionsIn(path),
    variablesIn: (path) => recorded.variablesIn(path),
    annotationReadsIn: (path) => recorded.annotationReadsIn(path),
    snapshot: (digest) => recorded.snapshot(digest),
    class: lookUp,
  };
}
