import { join } from "node:path";
import { namesIn } from "../workspace/folders.js";
import { hashOf } from "./file-state.js";

const PROJECT_NAME = /^[0-9a-f]{16}$/;
const REQUEST_NAME = /^\d{8}-[0-9a-f]{8}$/;

/** Where in `directory` the records of the project at `root` are. */
export function projectFolder(directory: string, root: string): string {
  return join(directory, hashOf(root).slice(0, 16));
}

export function projectFolders(directory: string): string[] {
  return namesIn(directory).flatMap((name) => (PROJECT_NAME.test(name) ? join(directory, name) : []));
}

/** Newest first. */
export function requestFolders(project: string): string[] {
  const names = namesIn(project).filter((name) => REQUEST_NAME.test(name));
  return names
    .sort()
    .reverse()
    .map((name) => join(project, name));
}
