import { Readability } from "@mozilla/readability";
import { parseHTML } from "linkedom";
import Turndown from "turndown";
import { fenced } from "../../src/prompt/words.js";

const UNSEEN = "script, style, noscript, template, svg, iframe, button, [hidden]";
/** An article smaller than this share of the page is a mistake: the page is an index or a reference. */
const LEAST_SHARE = 0.5;

/** The little of the DOM that is used here. The project is compiled without the DOM's types. */
interface Element {
  textContent: string | null;
  innerHTML: string;
  children: ArrayLike<Element>;
  getAttribute(name: string): string | null;
  setAttribute(name: string, value: string): void;
  querySelector(selector: string): Element | null;
  querySelectorAll(selector: string): Iterable<Element>;
  remove(): void;
}

/** The main content of a page, with absolute links. No script runs and nothing is loaded. */
export function toMarkdown(html: string, url: string): string {
  // linkedom does not supply the elements that HTML lets a page leave out.
  const whole = /<html[\s>]/i.test(html) && /<body[\s>]/i.test(html);
  const bare = (): string => html.replace(/<!doctype[^>]*>|<\/?(html|head|body)(\s[^>]*)?>/gi, "");
  const page: Element = parseHTML(whole ? html : `<html><body>${bare()}</body></html>`).document;
  const title = page.querySelector("title")?.textContent?.replace(/\s+/g, " ").trim();
  for (const element of page.querySelectorAll(`${UNSEEN}, title`)) element.remove();
  absoluteLinks(page, url);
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
    });
}

function codeBlock(block: Element): string {
  const classes = `${block.getAttribute("class")} ${block.querySelector("code")?.getAttribute("class")}`;
  const language = /\blang(?:uage)?-([\w+#-]+)/.exec(classes)?.[1] ?? "";
  return `\n\n${fenced(block.textContent ?? "").replace("\n", `${language}\n`)}\n\n`;
}
