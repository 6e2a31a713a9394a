import { CodeSearch } from "../../../tools/search/code-search.js";
import type { SearchProgress, Segment } from "../../../tools/search/protocol.js";
import { modelOptions } from "../../../tools/search/settings.js";
import { messageOf } from "../../errors.js";
import { Permissions } from "../../permissions/decisions/permissions.js";
import { Workspace } from "../../workspace/workspace.js";
import { permissionOptions } from "../agent-options.js";
import { harmless, harmlessJson, harmlessLine } from "../display/harmless.js";
import { ProgressBar } from "../display/progress-bar.js";
import { type Style, styleFor } from "../display/style.js";
import { settingsFrom } from "../flags.js";
import { openProjects } from "../setup/projects.js";
import type { Invocation } from "./command.js";

const STAGES = { download: "Downloading the model for next time", index: "Indexing", embed: "Embedding" };

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  const flags = parser
    .argument("<query...>", "what the code does, or a name")
    .option("--not <query>", "rank code like this lower")
    .option("--limit <count>", "the most segments (default: 10)", Number)
    .option("--lexical", "rank by words alone, without the model")
    .option("--json", "print [{path, start_line, end_line, score, text}]")
    .parse(args, { from: "user" })
    .opts<{ not?: string; limit?: number; lexical?: true; json?: true }>();
  const search = await openSearch(flags.lexical === true);
  const bar = new ProgressBar(process.stderr);
  const onProgress = ({ stage, done, total }: SearchProgress): void => bar.show(STAGES[stage], done, total);
  const warn = (text: string): void => {
    bar.clear();
    process.stderr.write(`${harmless(text)}\n`);
  };
  stop.addEventListener("abort", () => search.close());
  try {
    const options = { negativeQuery: flags.not, limit: flags.limit, signal: stop, onProgress };
    const { segments, semantic, notices } = await search.search(parser.args.join(" "), options);
    bar.clear();
    const style = styleFor(process.stdout, process.env);
    process.stdout.write(flags.json ? asJson(segments) : segments.map((one) => asText(one, style)).join("\n"));
    if (segments.length === 0) warn("Nothing is like that. Try other words.");
    // The answer is out. A download that it started would be lost with this process.
    if (!semantic) {
      await search.prepare(onProgress).catch((error: unknown) => {
        // Why the model cannot be had says more than that it was missing.
        if (!stop.aborted) notices[0] = messageOf(error);
      });
    }
    for (const notice of notices) warn(notice);
    return 0;
  } finally {
    bar.clear();
    await search.close();
  }
}

async function openSearch(lexical: boolean): Promise<CodeSearch> {
  const workspace = new Workspace();
  const settings = settingsFrom({});
  await openProjects({ settings, workspace, bringsSomething: () => true, warn: () => {} });
  settings.assertValid();
  const permissions = new Permissions({ ...permissionOptions(settings.values), mode: "default" }, workspace);
  return new CodeSearch({
    ...modelOptions(settings.values.tools.find_like, workspace),
    ...(lexical && { embeddings: false }),
    mayRead: (path) => permissions.mayRead(path),
  });
}

function asJson(segments: readonly Segment[]): string {
  const rows = segments.map(({ path, startLine, endLine, score, text }) => ({
    path,
    start_line: startLine,
    end_line: endLine,
    score,
    text,
  }));
  return `${harmlessJson(rows)}\n`;
}

function asText({ path, startLine, endLine, score, text }: Segment, { bold, dim }: Style): string {
  const number = (offset: number): string => dim(String(startLine + offset).padStart(String(endLine).length));
  const lines = harmless(text)
    .split("\n")
    .map((line, offset) => `${number(offset)}  ${line}`.trimEnd());
  return `${bold(`${harmlessLine(path)}:${startLine}-${endLine}`)}  ${dim(score.toFixed(2))}\n${lines.join("\n")}\n`;
}
