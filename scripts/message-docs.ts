/** Makes docs/messages.md from the catalogue in every `messages.ts`. Run it with `npm run docs`. */
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessageKind } from "../messages/message.ts";
import { packageRoot } from "../project/installation.ts";

export const MESSAGES_PAGE = join(packageRoot, "docs", "messages.md");

/** Each title, and the folders whose messages stand under it. The first that fits wins. */
const SECTIONS: readonly (readonly [title: string, folders: RegExp])[] = [
  ["Paths and settings", /^project\//],
  ["Importing from other tools", /^(collector\/importers|rewriter\/jobs\/pyannotate)\//],
  ["Recording", /^collector\//],
  ["Reading and writing files", /^rewriter\/(python\/|jobs\/messages)/],
  ["Checking", /^(checker|rewriter\/(verify|jobs\/check))\//],
  ["Plugins and stubs", /^rewriter\/(plugins|jobs\/stub)\//],
  ["Slots and rewrites", /^rewriter\//],
  ["Others", /^/],
];

const INTRODUCTION = `# Messages

Each message ends with its name in brackets, and is followed by a next step. \`--json\` gives the
same name as \`name\`. Names are stable; the wording may change.

<!-- Made by \`npm run docs\` from each folder's messages.ts. -->
`;

function catalogueFiles(): string[] {
  return ["api", "checker", "cli", "collector", "messages", "project", "rewriter"]
    .filter((folder) => existsSync(join(packageRoot, folder)))
    .flatMap((folder) =>
      readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" }).map(
        (path) => `${folder}/${path.replaceAll("\\", "/")}`,
      ),
    )
    .filter((path) => path.endsWith("/messages.ts"));
}

export async function allMessages(): Promise<(MessageKind & { name: string; file: string })[]> {
  const found = await Promise.all(
    catalogueFiles().map(async (file) => {
      const { catalogue } = await import(pathToFileURL(join(packageRoot, file)).href);
      if (!catalogue) throw new Error(`${file} exports no \`catalogue\`.`);
      return Object.entries<MessageKind>(catalogue).map(([name, kind]) => ({
        ...kind,
        name,
        file,
      }));
    }),
  );
  return found.flat().sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function messagesPage(): Promise<string> {
  const messages = await allMessages();
  const cell = (text: string) => text.replaceAll("|", "\\|").replaceAll("\n", " ");
  const sections = SECTIONS.map((section) => {
    const rows = messages
      .filter(({ file }) => SECTIONS.find(([, folders]) => folders.test(file)) === section)
      .map(({ name, meaning, next }) => `| \`${name}\` | ${cell(meaning)} | ${cell(next)} |\n`);
    const head = `\n## ${section[0]}\n\n| Name | Meaning | Next step |\n|---|---|---|\n`;
    return rows.length ? head + rows.join("") : "";
  });
  return INTRODUCTION + sections.join("");
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(MESSAGES_PAGE, await messagesPage());
