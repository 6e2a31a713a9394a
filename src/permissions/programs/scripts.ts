import { readOptions, valuesOf } from "./options.js";
import type { Reading } from "./reading.js";

/** A bracket is admitted only where every sed agrees on its end. */
const sedText = (end: string): string =>
  String.raw`(?:[^${end}\\[\n]|\\[^\nc]|\[\^?(?:[^\]${end}\\[\n]|\[:[a-z]+:\])+\](?<!\[\^\]))*`;
const SED_ADDRESS = String.raw`(?:\d+(?:~\d+)?|\$|/${sedText("/")}/I?)`;
const SED_REPLACE = ["/", "\\|", "#", ",", "@"].map(
  (end) => `s${end}${sedText(end)}${end}${sedText(end)}${end}[gipI\\d]*`,
);
const SED_COMMAND = String.raw`(?:[pPdDqQlnNgGhHx=}]|${SED_REPLACE.join("|")})(?= *(?:[;}\n]|$))`;
/** One step that only selects or rewrites lines. Other steps can write files and run programs. */
const SED_STEP = new RegExp(
  String.raw`(?:${SED_ADDRESS}(?:, ?(?:${SED_ADDRESS}|[+~]\d+))? *)?(?:! *)?(?:\{|${SED_COMMAND})[;\s]*`,
  "y",
);

const MAX_AWK_LENGTH = 2000;
/** What runs programs, opens other files or shows variables. */
const AWK_REACHES_OUT = /system|getline|ENVIRON|ARG[CV]|SYMTAB|extension|@|\\\n|[^\P{Cc}\t\n]/u;
/** A `print` that may have `>` or `|` before its end. After `/` or `#`, a quote may not start a string. */
const AWK_REDIRECTS = /print(?!(?:[^"/#>|;}]|"(?:[^"\\\n]|\\.)*")*(?:[;}]|$))/;

export function sed(args: readonly string[]): Reading | undefined {
  const options = readOptions(args, "-nErsuz -e= --quiet --silent --regexp-extended --expression=");
  if (!options) return undefined;
  const paths = [...options.operands];
  const given = valuesOf(options, "-e", "--expression");
  // Outside GNU, an operand that stands before the first -e is the script.
  const first = readOptions(args, "-nErsuz -e= --quiet --silent --regexp-extended --expression=", true);
  if (given.length > 0 && first && valuesOf(first, "-e", "--expression").length === 0) return undefined;
  const scripts = given.length > 0 ? given : paths.splice(0, 1);
  return scripts.every(onlySelects) ? { use: "read", paths } : undefined;
}

export function awk(args: readonly string[]): Reading | undefined {
  const [program, ...paths] = readOptions(args, "-Fv=", true)?.operands ?? [];
  if (program === undefined || program.length > MAX_AWK_LENGTH || paths.some((word) => /^-./.test(word)))
    return undefined;
  return AWK_REACHES_OUT.test(program) || AWK_REDIRECTS.test(program) ? undefined : { use: "read", paths };
}

function onlySelects(script: string): boolean {
  const steps = script.trim();
  SED_STEP.lastIndex = 0;
  while (SED_STEP.lastIndex < steps.length) if (!SED_STEP.test(steps)) return false;
  return true;
}
