import { type Stats, statSync } from "node:fs";
import { dirname } from "node:path";
import { existingPath } from "../../workspace/existing-path.js";
import type { Workspace } from "../../workspace/workspace.js";

const LONGEST_NAME = 300;
const MOST_READINGS = 24;
/** Letters of the scripts that set words apart. Chinese or Japanese text may touch a name. */
const LETTER = String.raw`[\w\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\p{M}]`;
const MENTION = new RegExp(`(?<!${LETTER}|[@/\\\\])@(["'\`]?)(?=\\S)`, "gu");
const ENDS_HERE = String.raw`(?![./\\-]?${LETTER})`;
const IMAGE_END = new RegExp(String.raw`\.(?:png|jpe?g|gif|webp)${ENDS_HERE}`, "giu");
const NAME_END = new RegExp(`(?<=\\S)${ENDS_HERE}`, "gu");
const NAME_START = new RegExp(String.raw`(?<!${LETTER}|[./\\~-]|\\ )(?=\S)`, "gu");
const EXTENSION = /\.[a-z][a-z\d]{0,4}$/i;

/**
 * The files to open for a message: any file after an `@`, and an image by its path alone. A mention that looks like a
 * file and is none is among them, so that opening it tells the user and the model.
 */
export function mentionedFiles(message: string, workspace: Workspace): string[] {
  const statOf = (name: string): Stats | undefined => statIfAny(existingPath(workspace.resolve(name)));
  const isFile = (name: string): boolean => statOf(name)?.isFile() === true;
  const names = message.split("\n").flatMap((line) => {
    const mentions = Array.from(line.matchAll(MENTION), ({ 0: mark, 1: quote = "", index }) => {
      const rest = line.slice(index + mark.length, index + LONGEST_NAME);
      const readings = quote ? rest.split(quote, 1) : namesStarting(rest);
      const name = readings.find(isFile);
      if (name) return name;
      const written = quote ? readings[0] : plainName(rest);
      return written && !statOf(written) && looksLikeFile(written, statOf) ? written : [];
    });
    const images = Array.from(line.matchAll(IMAGE_END), ({ 0: extension, index }) => {
      return namesEnding(line.slice(Math.max(0, index - LONGEST_NAME), index + extension.length)).find(isFile) ?? [];
    });
    return [...mentions, ...images].flat();
  });
  return [...new Set(names)];
}

/** The names that `text` may start with, longest first. One with a plain space must have an extension. */
function namesStarting(text: string): string[] {
  return Array.from(text.matchAll(NAME_END), ({ index }) => text.slice(0, index))
    .filter((name) => !/(?<!\\) /.test(name) || EXTENSION.test(name))
    .slice(0, MOST_READINGS)
    .reverse()
    .flatMap(spellingsOf);
}

/** The names that `text` may end with, longest first. */
function namesEnding(text: string): string[] {
  return Array.from(text.matchAll(NAME_START), ({ index }) => text.slice(index))
    .slice(-MOST_READINGS)
    .flatMap(spellingsOf);
}

/** A terminal escapes the spaces and brackets of a file that is dropped on it. Windows has backslashes of its own. */
function spellingsOf(name: string): string[] {
  return [...new Set([name.replace(/\\([ ()[\]&'])/g, "$1"), name])];
}

/** Where a name ends when no file shows it. Undefined for a decorator's call, as in `@app.route("/")`. */
function plainName(text: string): string | undefined {
  const [, name = "", call] = /^([^\s`"',;:!?()@]*?\.[a-z\d]+(?![\w./-]*\w)|[\w./~-]*\w)(\()?/i.exec(text) ?? [];
  return call ? undefined : name;
}

/** A person or a package, as in `@types/node`, does not. */
function looksLikeFile(name: string, statOf: (name: string) => Stats | undefined): boolean {
  return EXTENSION.test(name) || /^[.~/]/.test(name) || (name.includes("/") && statOf(dirname(name)) !== undefined);
}

function statIfAny(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
