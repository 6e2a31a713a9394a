import type { Node } from "web-tree-sitter";
import { oneLine } from "../../src/text/shorten.js";
import { parts } from "./languages/language.js";
import { lineEnd, lineStart, marginAt, startsLine } from "./spans.js";
import type { Syntax } from "./syntax.js";
import { say } from "./words.js";

const MAX_LISTED = 3;
const CLAUSES = ["elif_clause", "else_clause", "except_clause", "finally_clause"];

interface Fault {
  line: number;
  problem: string;
  /** The text of its line, by which it is known again after the lines above have moved. */
  source: string;
}

type Finding = [node: Node, problem: string];

/** Lists the errors that `after` has and `before` had not. Old ones may be gaps in the grammar, so they pass. */
export function addedErrors(syntax: Syntax, before: string, after: string): string | undefined {
  const faults = faultsOf(syntax, after);
  if (faults.length === 0) return undefined;
  const old = faultsOf(syntax, before);
  const added = faults.filter(({ source }) => {
    const index = old.findIndex((fault) => fault.source === source);
    if (index !== -1) old.splice(index, 1);
    return index === -1;
  });
  const lines = added.slice(0, MAX_LISTED).map((fault) => say("fault", { ...fault }));
  return lines.join("\n") || undefined;
}

export function faultsOf(syntax: Syntax, text: string): Fault[] {
  return syntax.read(text, (root) => {
    const findings = [...parseErrors(root), ...(syntax.language.offside ? indentationErrors(root, text) : [])];
    return findings
      .map(([{ startIndex, startPosition }, problem]) => {
        const from = Math.max(lineStart(text, startIndex), startIndex - 200);
        const source = oneLine(text.slice(from, lineEnd(text, startIndex)), 120);
        return { line: startPosition.row + 1, problem, source };
      })
      .sort((one, other) => one.line - other.line);
  });
}

/** The innermost errors, which lie nearest to the cause. A loop, since code can nest deeper than the stack. */
function parseErrors(root: Node): Finding[] {
  const findings: Finding[] = [];
  const pending = root.hasError ? [root] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const faulty = node.children.filter((child) => child.hasError || child.isMissing);
    for (const child of faulty) pending.push(child);
    if (faulty.length === 0) findings.push([node, describe(node)]);
  }
  return findings;
}

function describe(node: Node): string {
  if (node.isMissing) return say("fault-missing", { token: node.type });
  const line = node.endPosition.row + 1;
  return node.endPosition.row > node.startPosition.row ? say("fault-through", { line }) : say("fault-here");
}

/** Python's grammar accepts empty blocks and ragged indentation, which Python does not. */
function indentationErrors(root: Node, text: string): Finding[] {
  const ragged = (nodes: Node[], margin: string): Finding[] =>
    nodes
      .filter(({ startIndex }) => startsStatementLine(text, startIndex) && marginAt(text, startIndex) !== margin)
      .slice(0, 1)
      .map((node) => [node, say("fault-indent")]);
  const inner = root.descendantsOfType(["block", "decorated_definition", ...CLAUSES]).flatMap((node): Finding[] => {
    const owner = node.parent ?? root;
    if (CLAUSES.includes(node.type)) return ragged([node], marginAt(text, owner.startIndex));
    const statements = parts(node);
    const first = statements[0];
    return first ? ragged(statements, marginAt(text, first.startIndex)) : [[owner, say("fault-empty")]];
  });
  return [...ragged(parts(root), ""), ...inner];
}

function startsStatementLine(text: string, offset: number): boolean {
  return startsLine(text, offset) && !text.endsWith("\\\n", lineStart(text, offset));
}
