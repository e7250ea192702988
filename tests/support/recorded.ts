/** Projects whose run is already recorded. */
import { succeeded } from "./cli.ts";
import { copyOf, type Files, type TempProject, tempProject } from "./project.ts";
import { python, venv } from "./python.ts";

/** Records once, on first use, and gives a fresh copy each time. */
function copies(make: () => TempProject, command: () => string[]): () => TempProject {
  let original: TempProject | undefined;
  return () => {
    if (!original) {
      original = make();
      succeeded(original.annotate("run", "--", ...command()));
    }
    return copyOf(original.root);
  };
}

/** Of files that include a `drive.py`. */
export function recorded(files: Files): () => TempProject {
  const settings = { "pyproject.toml": '[project]\nrequires-python = ">=3.10"\n' };
  return copies(
    () => tempProject({ ...settings, ...files }),
    () => [python(), "-B", "drive.py"],
  );
}

export const recordedGcd = copies(
  () => copyOf("samples/gcd"),
  () => [python(), "gcd.py"],
);

export const recordedShop = copies(
  () => copyOf("samples/shop"),
  () => [venv(["pytest"]).python, "-B", "-m", "pytest", "-q"],
);
