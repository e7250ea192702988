import { readFileSync } from "node:fs";
import { join } from "node:path";

// Not `testing`: packages such as numpy and click publish a module of that name.
const TEST_FOLDER = /^(tests?|unit_?tests|(unit|integration|functional|e2e)_tests?)$/;
const TEST_FILE = /^(test_.*|.*_tests?|conftest)\.pyi?$/;
/** A Django app's tests, or a package's own code, as in `jinja2.tests` and `werkzeug.test`. */
const AMBIGUOUS_NAME = /^tests?\.pyi?$/;
const TEST_CODE =
  /^(from|import) +(unittest|pytest|django\.test|rest_framework\.test)\b|^class \w+\(.*TestCase\b|^def test\w*\(\)/m;

function looksLikeTests(file: string): boolean {
  try {
    return TEST_CODE.test(readFileSync(file, "latin1"));
  } catch {
    return true;
  }
}

/**
 * Whether a root-relative path with forward slashes is test code, by the usual naming. Given the
 * root, it reads a file whose name leaves that open.
 */
export function isTestPath(path: string, root?: string): boolean {
  const folders = path.split("/");
  const name = folders.pop() ?? "";
  if (TEST_FILE.test(name) || folders.some((folder) => TEST_FOLDER.test(folder))) return true;
  return AMBIGUOUS_NAME.test(name) && (root === undefined || looksLikeTests(join(root, path)));
}
