import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { fenced } from "../../../src/text/fence.js";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { listing } from "../page.js";
import { launch, whyNoWindow } from "../programs/launch.js";
import { type Command, Programs } from "../programs/programs.js";
import { say } from "../words.js";
import { type DesktopApp, describeApp, desktopApps } from "./desktop-apps.js";
import { matching } from "./installed-apps.js";
import { packageManager } from "./packages.js";

/** The user pastes these into a shell, so they hold nothing that a shell or an option parser would act on. */
const PACKAGE = /^[\p{L}\p{N}][\p{L}\p{N}_.+:@/-]*$/u;

const parameters = z.object({ action: z.enum(["open", "search", "install"]), name: z.string().min(1) });
type Arguments = z.infer<typeof parameters>;

export class AppTool extends Tool<Arguments> {
  readonly stopToken = "</app>";
  override readonly parameters = parameters;
  /** What was approved, so that it is also what runs. */
  readonly #approved = new WeakMap<Arguments, Command>();

  get systemDescription(): string {
    return say("app");
  }

  override async access(args: Arguments, context: ToolContext): Promise<Access[]> {
    if (args.action !== "open") return [];
    const command = await opener(args.name, context);
    this.#approved.set(args, command);
    return [{ kind: "action", description: `open ${args.name}`, detail: command.join(" ") }];
  }

  async execute(args: Arguments, context: ToolContext): Promise<string> {
    const { action, name } = args;
    if (action === "open") {
      await launch(this.#approved.get(args) ?? (await opener(name, context)), context);
      return say("opened", { name });
    }
    const words = name.split(/[\s,]+/).filter(Boolean);
    if (words.length === 0 || !words.every((word) => PACKAGE.test(word))) {
      throw new ToolError(say("bad-package", { name: oneLine(name, 80) }));
    }
    return Programs.during(context, async (programs) =>
      action === "search" ? search(words, programs, context) : prepareInstall(words, programs, context),
    );
  }
}

async function opener(name: string, context: ToolContext): Promise<Command> {
  const obstacle = whyNoWindow(context);
  if (obstacle) throw new ToolError(say("cannot-open", { obstacle }));
  const programs = new Programs(context);
  const apps = await desktopApps(context.environment);
  const wanted = name.toLowerCase();
  const exact = apps.find((app) => app.id.toLowerCase() === wanted || app.name.toLowerCase() === wanted);
  const program = exact ? undefined : programs.find(name);
  if (program) return [program];
  const similar = exact ? [exact] : apps.filter((app) => `${app.id} ${app.name}`.toLowerCase().includes(wanted));
  const command = similar.length === 1 && similar[0] && launcher(similar[0], programs);
  if (command) return command;
  const choices = similar
    .slice(0, 10)
    .map(({ id }) => id)
    .join(", ");
  throw new ToolError(say(similar.length > 1 ? "which-app" : "no-app", { name: oneLine(name, 80), choices }));
}

function launcher({ id, path, exec = [] }: DesktopApp, programs: Programs): Command | undefined {
  if (process.platform === "darwin") return ["/usr/bin/open", "-a", path];
  if (process.platform === "win32") return ["rundll32.exe", "url.dll,FileProtocolHandler", path];
  const [gtk, gio] = [programs.find("gtk-launch"), programs.find("gio")];
  if (gtk) return [gtk, id];
  if (gio) return [gio, "launch", path];
  const [program, ...args] = exec;
  return program ? [programs.find(program) ?? program, ...args] : undefined;
}

async function search(words: string[], programs: Programs, context: ToolContext): Promise<string> {
  const query = words.join(" ");
  const installed = matching((await desktopApps(context.environment)).map(describeApp), query);
  const manager = packageManager(programs);
  if (!manager && installed.length === 0) throw new ToolError(say("no-manager"));
  const answer = manager && (await programs.ask([...manager.search, ...words]));
  // Several managers exit with an error code for "no match", but then say nothing on the error stream.
  const trouble = answer?.exitCode && answer.errors.trim() ? [`${manager?.search[0]}: ${answer.errors}`] : [];
  const available = answer?.output.split("\n").filter((line) => line.trim()) ?? [];
  const ranked = available.some((line) => line.startsWith(" "))
    ? available
    : [...new Set([...matching(available, query), ...available])];
  const lines = [...installed.map((line) => `installed: ${line}`), ...trouble, ...ranked];
  if (lines.length === 0) return say("no-package", { query });
  return `${say("packages", { query })}\n${listing(
    lines.map((line) => oneLine(line, 200)),
    context.room,
  )}`;
}

function prepareInstall(packages: string[], programs: Programs, context: ToolContext): string {
  const manager = packageManager(programs);
  if (!manager) throw new ToolError(say("no-manager"));
  const sudo = manager.needsRoot && process.getuid?.() !== 0 ? ["sudo"] : [];
  const command = [...sudo, ...manager.install, ...packages].join(" ");
  context.emit({ type: "notice", level: "info", text: `To install it, run this yourself: ${command}` });
  return say("install", { command: fenced(command) });
}
