// Not `testing`: packages such as numpy and click publish a module of that name.
const TEST_FOLDER = /^(tests?|unit_?tests|(unit|integration|functional|e2e)_tests?)$/;
const TEST_FILE = /^(test_.*|.*_tests?|tests?|conftest)\.pyi?$/;

/** Whether a root-relative path with forward slashes is test code, by the usual naming. */
export function isTestPath(path: string): boolean {
  const folders = path.split("/");
  const name = folders.pop() ?? "";
  return TEST_FILE.test(name) || folders.some((folder) => TEST_FOLDER.test(folder));
}
