/** What every command does first: end a write that was killed, and say which plugins it will run. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { Failure, type Message } from "../messages/message.ts";
import { loadProject, type Project, type ProjectSettings } from "../project/project.ts";
import { LOG_NAMES } from "../rewriter/jobs/writing/log-names.ts";
import { pluginNotices, pluginsLoaded } from "../rewriter/plugins/notices.ts";
import { printMessage, printMessages } from "./terminal.ts";

/** Their arguments are not paths of the project. */
const WITHOUT_PATHS = ["run", "merge", "stub", "undo"];

/** Nothing where the settings are wrong, which the command itself reports. */
async function projectOf(command: Command, flags: ProjectSettings): Promise<Project | undefined> {
  try {
    if (WITHOUT_PATHS.includes(command.name())) return loadProject(process.cwd(), flags);
    const { projectFor } = await import("../project/targets.ts");
    return projectFor(process.cwd(), command.args, flags);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

export async function beforeCommand(command: Command): Promise<void> {
  const { quiet, plugins, db } = command.opts();
  const project = await projectOf(command, { plugins, db });
  if (!project) return;
  const { root, settings } = project;
  if (existsSync(join(project.dataFolder, LOG_NAMES.unfinished))) {
    const { recover } = await import("../rewriter/jobs/writing/undo.ts");
    printMessages(recover(project), "warning", root);
  }
  if (quiet || !command.options.some(({ long }) => long === "--no-plugins")) return;

  const said = new Set<string>();
  const say = (notice: Message) => {
    if (!said.has(notice.text)) printMessage(notice, "note");
    said.add(notice.text);
  };
  pluginNotices.subscribe((notice) => say(notice as Message));
  if (!settings.plugins?.length) return;
  const { findScript, parseSpec, pythonPlugins } = await import("../rewriter/plugins/spec.ts");
  const loaded =
    command.name() === "run"
      ? pythonPlugins(settings.plugins, root)
      : settings.plugins.filter((text) => findScript(parseSpec(text), root));
  if (loaded.length) say(pluginsLoaded(loaded, "pyproject.toml"));
}
