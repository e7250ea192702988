import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { SETTING_KEYS } from "../../project/schema.ts";
import { PAGES, proseOf } from "./pages.ts";

const textOf = (wanted: string) => PAGES.find(({ path }) => path === wanted)?.text ?? "";
const anchorsOf = (path: string) =>
  (textOf(path).match(/(?<=^#+ ).*/gm) ?? []).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link leads somewhere", () => {
  const broken = PAGES.flatMap(({ path, text }) =>
    [
      ...proseOf(text)
        .replace(/`[^`]*`/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, file, anchor]) => {
        const target = file ? posix.join(posix.dirname(path), file) : path;
        return (
          !existsSync(join(packageRoot, target)) || (anchor && !anchorsOf(target).includes(anchor))
        );
      })
      .map(([link]) => `${path}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

test("the README links to every page", () => {
  const unlisted = PAGES.slice(1).filter(({ path }) => !textOf("README.md").includes(`(${path})`));
  assert.deepEqual(
    unlisted.map(({ path }) => path),
    [],
  );
});

test("every setting is documented", () => {
  assert.deepEqual(
    SETTING_KEYS.filter((key) => !textOf("docs/settings.md").includes(`\`${key}\``)),
    [],
  );
});
