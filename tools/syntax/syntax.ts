import type { Node, Parser } from "web-tree-sitter";
import { ToolError } from "../../src/errors.js";
import { builtFile } from "../../src/workspace/built-file.js";
import { languageOf } from "./languages/index.js";
import type { Language } from "./languages/language.js";
import { say } from "./words.js";

/** Recovery from errors can take minutes on text that is not code, and the parser holds the only thread. */
const PARSE_LIMIT_MS = 10_000;
const PIECE_LENGTH = 4096;

const parsers = new Map<string, Promise<Parser>>();
let runtime: Promise<typeof import("web-tree-sitter")> | undefined;

/** The parser for one language. */
export class Syntax {
  private constructor(
    readonly language: Language,
    private readonly parser: Parser,
  ) {}

  static async of(path: string): Promise<Syntax> {
    const language = languageOf(path);
    if (!language) throw new ToolError(say("unknown-language"));
    const parser = parsers.get(language.grammar) ?? loadParser(language.grammar);
    parsers.set(language.grammar, parser);
    return new Syntax(language, await parser);
  }

  /** The tree lives in WebAssembly memory and is freed on return, so `inspect` must not keep a node. */
  read<Result>(text: string, inspect: (root: Node) => Result): Result {
    const deadline = performance.now() + PARSE_LIMIT_MS;
    // Some grammars need the last statement to end in a newline.
    const tree = this.parser.parse(inPieces(`${text}\n`), null, {
      progressCallback: () => performance.now() > deadline,
    });
    if (!tree) {
      this.parser.reset();
      throw new ToolError(say("too-slow"));
    }
    try {
      return inspect(tree.rootNode);
    } finally {
      tree.delete();
    }
  }
}

/** Left to itself, the library cuts the text into pieces that may end in half a character, which then does not parse. */
function inPieces(text: string): (offset: number) => string {
  return (offset) => {
    const end = offset + PIECE_LENGTH;
    return text.slice(offset, (text.codePointAt(end - 1) ?? 0) > 0xffff ? end + 1 : end);
  };
}

async function loadParser(grammar: string): Promise<Parser> {
  runtime ??= import("web-tree-sitter").then((module) => module.Parser.init().then(() => module));
  const { Language, Parser } = await runtime;
  return new Parser().setLanguage(await Language.load(builtFile(`grammars/${grammar}.wasm`)));
}
