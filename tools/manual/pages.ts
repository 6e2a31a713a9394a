import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Page {
  /** Its path in the package, with forward slashes. */
  name: string;
  text: string;
}

export interface Section {
  page: string;
  heading: string;
  /** From its heading to the next. */
  text: string;
}

/** The README of the package in `root`, then every Markdown file under its docs. */
export function readPages(root: string): Page[] {
  const docs = join(root, "docs");
  const names = existsSync(docs) ? readdirSync(docs, { recursive: true, encoding: "utf8" }).sort() : [];
  return ["README.md", ...names.map((name) => `docs/${name.replaceAll("\\", "/")}`)]
    .filter((name) => name.endsWith(".md") && existsSync(join(root, name)))
    .map((name) => ({ name, text: tidy(readFileSync(join(root, name), "utf8")) }));
}

/** A line in a code block is no heading, though a shell's comment looks like one. */
export function sectionsOf({ name, text }: Page): Section[] {
  const sections: Section[] = [];
  let inCode = false;
  for (const line of text.split("\n")) {
    if (/^\s*```/.test(line)) inCode = !inCode;
    const heading = inCode ? undefined : /^#{1,3} +(.+)/.exec(line)?.[1];
    const current = sections.at(-1);
    if (heading || !current) sections.push({ page: name, heading: heading ?? name, text: line });
    else current.text += `\n${line}`;
  }
  return sections;
}

/** The padding that lines a table up would cost tokens. */
function tidy(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/^\|.*/gm, (row) => row.replace(/ {2,}/g, " ").replace(/-{4,}/g, "---"));
}
