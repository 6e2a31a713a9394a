import { readdir, readFile } from "node:fs/promises";
import { basename, extname, isAbsolute, join } from "node:path";

type Environment = Readonly<Record<string, string>>;

/** An application in the system's menu. */
export interface DesktopApp {
  id: string;
  name: string;
  about: string;
  /** Its desktop entry, bundle or shortcut. */
  path: string;
  /** The command of a desktop entry. */
  exec?: string[];
}

export async function desktopApps(environment: Environment): Promise<DesktopApp[]> {
  const apps = new Map<string, DesktopApp | undefined>();
  for (const folder of menuFolders(environment)) {
    // A macOS bundle is itself a folder, and a large one.
    const files = await readdir(folder, { recursive: process.platform !== "darwin" }).catch(() => []);
    for (const file of files.filter((name) => /\.(desktop|app|lnk)$/.test(name)).sort()) {
      const id = file.slice(0, -extname(file).length).replace(/[\\/]/g, "-");
      // The first folder wins, even with an entry that only hides the others.
      if (!apps.has(id)) apps.set(id, await readApp(id, join(folder, file)));
    }
  }
  return [...apps.values()].filter((app) => app !== undefined);
}

export function describeApp({ id, name, about }: DesktopApp): string {
  return `${name}${id === name ? "" : ` (${id})`}${about && `: ${about}`}`;
}

function menuFolders({
  HOME = "",
  APPDATA = "",
  ProgramData = "",
  XDG_DATA_HOME,
  XDG_DATA_DIRS,
}: Environment): string[] {
  if (process.platform === "darwin") {
    return [join(HOME, "Applications"), "/Applications", "/System/Applications", "/System/Applications/Utilities"];
  }
  const folders =
    process.platform === "win32"
      ? [APPDATA, ProgramData].map((root) => join(root, "Microsoft/Windows/Start Menu/Programs"))
      : [
          XDG_DATA_HOME || join(HOME, ".local/share"),
          ...(XDG_DATA_DIRS || "/usr/local/share:/usr/share").split(":"),
        ].map((root) => join(root, "applications"));
  return folders.filter((folder) => isAbsolute(folder));
}

async function readApp(id: string, path: string): Promise<DesktopApp | undefined> {
  if (extname(path) !== ".desktop") return { id, name: basename(path, extname(path)), about: "", path };
  const groups = (await readFile(path, "utf8").catch(() => "")).split(/^(?=\[)/m);
  const entry = groups.find((group) => group.startsWith("[Desktop Entry]")) ?? "";
  const value = (key: string): string => new RegExp(`^${key} *= *(.*)`, "m").exec(entry)?.[1]?.trim() ?? "";
  if (value("Type") !== "Application" || value("Hidden") === "true" || value("NoDisplay") === "true") return undefined;
  return {
    id,
    name: value("Name") || id,
    about: value("Comment") || value("GenericName"),
    path,
    exec: words(value("Exec")),
  };
}

/** The words of an `Exec` line, without the field codes that stand for files to open. */
function words(exec: string): string[] {
  return Array.from(exec.replaceAll("\\\\", "\\").matchAll(/"((?:\\.|[^"\\])*)"|\S+/g))
    .filter(([word]) => !/^%[a-z]$/i.test(word))
    .map(([word, quoted]) => (quoted?.replace(/\\(.)/g, "$1") ?? word).replace(/%(?:(%)|[a-z])/gi, "$1"));
}
