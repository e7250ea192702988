import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { allMessages, MESSAGES_PAGE, messagesPage } from "../../scripts/message-docs.ts";

test("docs/messages.md is current (`npm run docs` makes it so)", async () => {
  assert.equal(readFileSync(MESSAGES_PAGE, "utf8"), await messagesPage());
});

test("no two messages share a name", async () => {
  const names = (await allMessages()).map(({ name }) => name);
  assert.deepEqual(
    names.filter((name, index) => names.indexOf(name) !== index),
    [],
  );
});
