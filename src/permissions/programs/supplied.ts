import { type Entry, entryFor, type Files, isFolder, walk } from "../paths/walk.js";
import { type Argument, type Reader, type Reading, together } from "./reading.js";

/** Stands for a supplied name, to find out whether one would be taken for a script. No script that has it is read-only. */
const SUPPLIED = "\0 env";
const NO_FILE = "/dev/null";
/** No option makes these write or run anything, so it does no harm if a name looks like one. */
const TAKES_ANY_NAME = /^(basename|cat|dirname|du|echo|[ef]?grep|head|ls|md5sum|nl|realpath|sha\d+sum|stat|tail|wc)$/;
const TAKES_PATHS = /^(awk|cut|file|jq|rg|sed|sort)$/;

/** What a program looks at when `find -exec` or `xargs` supplies some of its arguments. */
export function suppliedReading(
  program: string,
  args: readonly Argument[],
  cwd: string,
  read: Reader,
): Reading | undefined {
  const piped = args.some((word) => word.piped);
  if (!TAKES_ANY_NAME.test(program) && (piped || !TAKES_PATHS.test(program))) return undefined;
  const given = (...names: string[]): Reading | undefined =>
    read(
      args.flatMap(({ value }) => value ?? names),
      cwd,
    );
  const [probe, reading, alone] = [given(SUPPLIED, SUPPLIED), given(NO_FILE), piped ? given() : undefined];
  if (!probe || !reading) return undefined;
  const names = together(...new Set(args.map(({ files }) => files)));
  const files = reading.reaches ? withContent(names, cwd) : names;
  return {
    use: reading.use,
    paths: [...new Set([...probe.paths, ...reading.paths, ...(alone?.paths ?? [])])].filter(
      (path) => path !== SUPPLIED,
    ),
    reaches: together(files, reading.reaches, alone?.reaches),
    prints: reading.prints && together(files, reading.prints, alone?.prints),
  };
}

/** xargs splits at spaces and takes out quotes, so one odd name can turn into several others. */
export function asXargsSplits(files: Files, cwd: string): Files {
  return async function* (workspace) {
    for await (const entry of files(workspace)) {
      yield entry;
      if (!/^-|[\s"'\\]/.test(entry.name)) continue;
      for (const piece of entry.name.replace(/["'\\]/g, "").split(/\s+/)) {
        if (/^-./.test(piece)) throw new Error(`xargs would take ${JSON.stringify(entry.name)} for an option`);
        if (piece) yield entryFor(piece, cwd);
      }
    }
  };
}

function withContent(files: Files, cwd: string): Files {
  return async function* (workspace) {
    let walked: Entry | undefined;
    for await (const entry of files(workspace)) {
      if (walked && entry.name.startsWith(walked.name.replace(/\/?$/, "/"))) continue;
      yield entry;
      if (entry.kind === "file" || !isFolder(entry.path)) continue;
      walked = entry;
      for await (const [inner] of walk(entry.name, cwd, { follow: true })) yield inner;
    }
  };
}
