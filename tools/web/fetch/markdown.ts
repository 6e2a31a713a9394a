import { Readability } from "@mozilla/readability";
import { parseHTML } from "linkedom";
import Turndown from "turndown";
import { fenced } from "../../../src/text/fence.js";

const UNSEEN = "script, style, noscript, template, svg, iframe, button, [hidden], .linenos, .lineno";
const LAYOUT = "data-layout-only";
/** An article smaller than this share of the page is a mistake: the page is an index or a reference. */
const LEAST_SHARE = 0.5;

/** The little of the DOM that is used here. The project is compiled without the DOM's types. */
interface Element {
  textContent: string | null;
  innerHTML: string;
  children: ArrayLike<Element>;
  parentNode: Element | null;
  nextSibling: Element | null;
  getAttributeNames(): string[];
  getAttribute(name: string): string | null;
  setAttribute(name: string, value: string): void;
  querySelector(selector: string): Element | null;
  querySelectorAll(selector: string): Iterable<Element>;
  append(text: string): void;
  replaceWith(text: string): void;
  remove(): void;
}

/** The main content of a page, with absolute links. No script runs and nothing is loaded. */
export function toMarkdown(html: string, url: string): string {
  // linkedom does not supply the elements that HTML lets a page leave out.
  const whole = /<html[\s>]/i.test(html) && /<body[\s>]/i.test(html);
  const bare = (): string => html.replace(/<!doctype[^>]*>|<\/?(html|head|body)(\s[^>]*)?>/gi, "");
  const page: Element = parseHTML(whole ? html : `<html><body>${bare()}</body></html>`).document;
  const title = page.querySelector("title")?.textContent?.replace(/\s+/g, " ").trim();
  lowerCaseHrefs(page);
  // The heading of a part that folds away is often a button.
  for (const button of page.querySelectorAll(":is(h1, h2, h3, h4, h5, h6) > button:only-child")) {
    if (button.parentNode?.textContent?.trim() === button.textContent?.trim())
      button.replaceWith(button.textContent ?? "");
  }
  for (const element of page.querySelectorAll(`${UNSEEN}, title`)) element.remove();
  absoluteLinks(page, url);
  breakCodeLines(page);
  markLayoutTables(page);
  for (const element of page.querySelectorAll("nav, body > footer")) element.remove();
  const main = page.querySelector("main, [role=main]");
  const content = main?.textContent?.trim() ? main.innerHTML : articleOf(page);
  const markdown = converter().turndown(content).trim();
  return title && !markdown.startsWith("# ") ? `# ${title}\n\n${markdown}`.trim() : markdown;
}

/** For a page that does not say what its main content is. */
function articleOf(page: Element): string {
  const body = page.querySelector("body");
  const [everything, length] = [body?.innerHTML ?? "", lengthOf(body?.textContent)];
  const article = new Readability(page, { keepClasses: true }).parse();
  return article?.content && lengthOf(article.textContent) >= length * LEAST_SHARE ? article.content : everything;
}

function lengthOf(text: string | null | undefined): number {
  return text?.replace(/\s+/g, "").length ?? 0;
}

/** linkedom keeps the case of an old page's `HREF`, which no selector then finds. */
function lowerCaseHrefs(page: Element): void {
  for (const element of page.querySelectorAll("a, base")) {
    const name = element.getAttributeNames().find((written) => written.toLowerCase() === "href");
    if (name) element.setAttribute("href", element.getAttribute(name) ?? "");
  }
}

/** Highlighters end a line of code with an element, which the block's text would lose. */
function breakCodeLines(page: Element): void {
  for (const element of page.querySelectorAll("pre br")) element.replaceWith("\n");
  for (const line of [...page.querySelectorAll("pre div")].reverse()) {
    if (!line.textContent?.endsWith("\n") && line.nextSibling?.textContent !== "\n") line.append("\n");
  }
}

/** A Markdown table has no room for lines, so one that holds code is written as plain blocks. */
function markLayoutTables(page: Element): void {
  for (const table of page.querySelectorAll("table")) {
    if (!table.querySelector("pre")) continue;
    for (const part of [table, ...table.querySelectorAll("tr, th, td")]) part.setAttribute(LAYOUT, "");
  }
}

function absoluteLinks(page: Element, url: string): void {
  const resolve = (link: string, base: string): string => (URL.canParse(link, base) ? new URL(link, base).href : base);
  const base = resolve(page.querySelector("base")?.getAttribute("href") ?? "", url);
  for (const link of page.querySelectorAll("a[href]")) {
    const href = link.getAttribute("href") ?? "";
    if (href.startsWith("#") && /^[#§¶]$/.test(link.textContent?.trim() ?? "")) link.remove();
    link.setAttribute("title", "");
    // A link within the page, or to a script, would only cost tokens.
    link.setAttribute("href", /^\s*(#|javascript:|data:)/i.test(href) ? "" : resolve(href, base));
  }
}

function converter(): Turndown {
  const turndown = new Turndown({ headingStyle: "atx", codeBlockStyle: "fenced", bulletListMarker: "-" });
  // The reader is a model, to which `snake\_case` is a different name.
  turndown.escape = (text) => text;
  return turndown
    .addRule("image", { filter: "img", replacement: (_, image: Element) => image.getAttribute("alt") ?? "" })
    .addRule("code", { filter: "pre", replacement: (_, block: Element) => codeBlock(block) })
    .addRule("cell", {
      filter: ["th", "td"],
      replacement: (text) =>
        ` ${text
          .trim()
          .replace(/\s*\n\s*/g, " ")
          .replaceAll("|", "\\|")} |`,
    })
    .addRule("row", { filter: "tr", replacement: (cells) => `\n|${cells}\n` })
    .addRule("rows", { filter: ["thead", "tbody", "tfoot"], replacement: (rows) => rows })
    .addRule("table", {
      filter: "table",
      replacement(rows, table: Element) {
        const rule = `|${" --- |".repeat(table.querySelector("tr")?.children.length ?? 1)}`;
        return `\n\n${rows.trim().replace(/^\|.*/m, (first) => `${first}\n${rule}`)}\n\n`;
      },
    })
    .addRule("power", {
      filter: (node) => node.nodeName === "SUP" && !node.querySelector("a"),
      replacement: (text) => text && `^${text}`,
    })
    .addRule("block", {
      filter: (node) => node.nodeName === "SUMMARY" || node.hasAttribute(LAYOUT),
      replacement: (text) => `\n\n${text}\n\n`,
    });
}

function codeBlock(block: Element): string {
  const classes = `${block.getAttribute("class")} ${block.querySelector("code")?.getAttribute("class")}`;
  const language = /\blang(?:uage)?-([\w+#-]+)/.exec(classes)?.[1] ?? "";
  return `\n\n${fenced(block.textContent ?? "").replace("\n", `${language}\n`)}\n\n`;
}
