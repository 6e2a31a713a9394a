import { readdirSync, readFileSync } from "node:fs";

const FENCE = /^```(.*)\n([\s\S]*?)^```$/gm;

const names = readdirSync("docs").filter((name) => name.endsWith(".md"));

/** The manual. `prose` is a page without its code. */
export const PAGES = ["README.md", ...names.map((name) => `docs/${name}`)].map((path) => {
  const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
  const samples = Array.from(text.matchAll(FENCE), ([, language, code]) => ({ path, language, code }));
  return { path, text, prose: text.replace(FENCE, ""), samples };
});

export const samplesIn = (language: string) =>
  PAGES.flatMap(({ samples }) => samples).filter((sample) => sample.language === language);
