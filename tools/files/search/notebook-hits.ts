import { isNotebook, tryReadDocument } from "../content/document.js";
import type { Hit } from "./grep.js";

const ENCODED = /[A-Za-z\d+/]{70}/;

/** ripgrep finds lines of a notebook's JSON. They become the lines that `read_file` shows, and those in images go. */
export async function* inCells(hits: AsyncIterable<Hit>): AsyncGenerator<Hit> {
  let file = { path: "", lines: [] as string[], passed: 0 };
  for await (const hit of hits) {
    const { path } = hit;
    if (!isNotebook(path)) yield hit;
    else if (!ENCODED.test(hit.text)) {
      if (file.path !== path)
        file = { path, lines: tryReadDocument({ path, name: path })?.text.split("\n") ?? [], passed: 0 };
      const text = stringIn(hit.text);
      // Jupyter stores a cell's outputs before its source, so a hit may lie above the last.
      const line = file.lines.indexOf(text, file.passed) + 1 || file.lines.indexOf(text) + 1;
      file.passed = line || file.passed;
      yield line ? { ...hit, line, text } : hit;
    }
  }
}

/** The line of text that a line of JSON holds, or else that line itself. */
function stringIn(line: string): string {
  try {
    return String(JSON.parse(line.replace(/^\s*"source":|,\s*$/g, ""))).replace(/\r?\n$/, "");
  } catch {
    return line;
  }
}
