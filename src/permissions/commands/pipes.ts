import type { Command, Redirection } from "unbash";
import type { Files } from "../paths/walk.js";
import { together } from "../programs/reading.js";
import type { Part } from "./command-line.js";

/** Whether a command reads the pipe before it, and not a redirection of its own. */
export function readsPipe({ redirects }: Command): boolean {
  return redirects.every(({ operator, descriptor }) => /^&?>/.test(operator) && descriptorOf(descriptor) !== 0);
}

/** Whether the pipe after a command gets its output and nothing else. */
export function pipesOutputAlone({ redirects }: Command): boolean {
  return redirects.every(dropsErrors);
}

/** The files whose names are all that one command of a pipeline prints. With several directories, it has a part for each. */
export function namesPrinted(parts: readonly Part[], directories: number): Files | undefined {
  const printing = parts.flatMap((part, index) => {
    const program = part.words[0]?.value;
    // What xargs prints comes from its command, the next part. A find accounts for its own commands.
    if (program === "xargs" && parts[index + 1]) return [];
    return parts[0]?.words[0]?.value === "find" && program !== "find" ? [] : [part.reading?.prints];
  });
  return printing.length === directories && !printing.includes(undefined) ? together(...printing) : undefined;
}

function dropsErrors(redirect: Redirection): boolean {
  return (
    redirect.type === "Redirect" && descriptorOf(redirect.descriptor) === 2 && redirect.target?.text === "/dev/null"
  );
}

function descriptorOf(descriptor: Redirection["descriptor"]): number | undefined {
  return descriptor?.type === "FileDescriptor" ? descriptor.value : undefined;
}
