import { forEachChild, parse, type SyntaxNode } from "unbash";

const LOOKS =
  /^(awk|basename|cat|cd|cmp|column|comm|cut|diff|dirname|du|echo|[ef]?grep|file|find|head|hexdump|ls|nl|od|paste|printf|pwd|read|rg|sed|sort|stat|tail|test|\[|tr|tree|true|uniq|wc|which|xargs|xxd)$/;
const GIT_LOOKS = /^(blame|describe|diff|grep|log|ls-files|rev-parse|show|status|branch$|branch -[ar]$|tag$)/;
const WRITING_OPTIONS = new Map([
  ["awk", /system|>|\| *"/],
  ["find", /^-(delete|fprint|fls)/],
  ["sed", /^(-[a-zA-Z]*i|--in-place)/],
  ["sort", /^-[a-z]*o/],
]);

/**
 * Whether a recorded command only reads. It shares no table with the judge, and goes by what the programs are for,
 * whatever their arguments: enough for commands that were written in good faith.
 */
export function onlyReads(command: string): boolean {
  const script = parse(command);
  let reads = !script.errors?.length;
  const visit = (node: SyntaxNode): void => {
    if (node.type === "Redirect" && node.operator.includes(">")) {
      reads &&= /^(\d|\/dev\/null)$/.test(node.target?.text ?? "");
    }
    if (node.type === "Command" && node.name) {
      reads &&= looks([node.name, ...node.args].map((word) => (word.type === "Word" ? word.value : word.text)));
    }
    forEachChild(node, visit);
  };
  visit(script);
  return reads;
}

function looks([program = "", ...args]: readonly string[]): boolean {
  if (args.join() === "--version") return true;
  if (program === "git") return GIT_LOOKS.test(args.join(" ").replace(/^--no-pager /, ""));
  if (!LOOKS.test(program) || args.some((word) => WRITING_OPTIONS.get(program)?.test(word))) return false;
  if (program === "xargs") return looks(args.slice(args.findIndex((word) => /^[a-z]/.test(word))));
  return args.every((word, index) => !/^-exec(dir)?$/.test(word) || program !== "find" || looks(args.slice(index + 1)));
}
