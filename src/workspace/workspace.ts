import { existsSync, lstatSync, readlinkSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";

const MAX_LINKS = 40;

/** The folder an agent works in, and the meaning of the paths it names. */
export class Workspace {
  /** The real path of the folder. */
  readonly root: string;

  constructor(root: string = process.cwd()) {
    this.root = realPath(resolve(root));
  }

  /** The absolute path for a name, with `~` expanded and links left as they are. */
  resolve(name: string): string {
    return resolve(this.root, /^~($|[\\/])/.test(name) ? join(homedir(), name.slice(1)) : name);
  }

  /** The path that reading or writing `name` really reaches, whether or not it exists. */
  realPath(name: string): string {
    return realPath(this.resolve(name));
  }

  /** As `realPath`, but a link at the end is not followed. */
  entryPath(name: string): string {
    const path = this.resolve(name);
    return join(realPath(dirname(path)), basename(path));
  }

  contains(name: string): boolean {
    return isWithin(this.root, this.realPath(name));
  }

  /** How a path is shown: with forward slashes from the root when inside it, else absolute. */
  display(name: string): string {
    const path = this.resolve(name);
    return isWithin(this.root, path) ? relative(this.root, path).split(sep).join("/") || "." : path;
  }
}

export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** The nearest folder at or above `folder` that holds a git repository. */
export function repositoryRoot(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryRoot(dirname(folder));
}

/** `folder` and each folder above it. */
export function foldersUp(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))];
}

/** `folder`, and those above it up to the top of its repository if it is in one. */
export function foldersInRepository(folder: string): string[] {
  const top = repositoryRoot(folder) ?? folder;
  return foldersUp(folder).filter((above) => isWithin(top, above));
}

function realPath(path: string, links = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return path;
    const present = presentPart(path);
    if (present.length < path.length) return join(realPath(present, links), path.slice(present.length));
    const parent = realPath(dirname(path), links);
    const target = links < MAX_LINKS ? linkTarget(path) : undefined;
    // Writing through a dangling link creates its target, so the target is what counts.
    return target === undefined ? join(parent, basename(path)) : realPath(reached(parent, target), links + 1);
  }
}

/** The longest start of `path` that exists. It is sought from the top, so a long missing rest takes no time. */
function presentPart(path: string): string {
  let present = parse(path).root;
  while (present.length < path.length) {
    const end = path.indexOf(sep, present.length + 1);
    const next = end < 0 ? path : path.slice(0, end);
    try {
      if (!lstatSync(next, { throwIfNoEntry: false })) break;
    } catch {
      break;
    }
    present = next;
  }
  return present;
}

/** The system follows a link before the `..` after it, which `resolve` does not. */
function reached(folder: string, target: string): string {
  const path = isAbsolute(target) ? target : folder + sep + target;
  try {
    return join(realpathSync.native(dirname(path)), basename(path));
  } catch {
    return resolve(path);
  }
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}
