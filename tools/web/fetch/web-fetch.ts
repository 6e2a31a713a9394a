import { once } from "node:events";
import { Worker } from "node:worker_threads";
import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { formatSize } from "../../../src/workspace/text-file.js";
import { page } from "../../system/page.js";
import { within } from "../../system/programs/programs.js";
import { workerFile } from "../../system/programs/worker-file.js";
import { fetchSettings, readSettings } from "../settings.js";
import { say } from "../words.js";
import { decodePage } from "./charset.js";
import { type Download, download, fetchAccess } from "./download.js";
import { checkUrl, INTERNET, type Network } from "./guard.js";

const CONVERSION_SECONDS = 30;
const CONVERSION_MEGABYTES = 1024;

const parameters = z.object({ url: z.string().min(1), offset: z.number().int().min(0).default(0) });
type Arguments = z.infer<typeof parameters>;

interface Page {
  /** The address that was asked for. */
  href: string;
  heading: string;
  text: string;
}

export class WebFetchTool extends Tool<Arguments> {
  readonly stopToken = "</web_fetch>";
  override readonly effect = "read";
  override readonly parameters = parameters;
  /** Reading on in the last page needs neither a request nor an approval. */
  #last: Page | undefined;
  /** The page that each call was found to continue, which a parallel call may since have replaced as the last. */
  readonly #continued = new WeakMap<Arguments, Page>();

  constructor(private readonly network: Network = INTERNET) {
    super();
  }

  get systemDescription(): string {
    return say("web_fetch");
  }

  override access(args: Arguments, context: ToolContext): Access[] {
    const url = checkUrl(args.url, readSettings(this.name, fetchSettings, context.settings));
    if (args.offset === 0 || this.#last?.href !== url.href) return [fetchAccess(url)];
    this.#continued.set(args, this.#last);
    return [];
  }

  async execute(args: Arguments, context: ToolContext): Promise<string> {
    const found = this.#continued.get(args) ?? (await this.#fetch(args.url, context));
    this.#last = found;
    if (!found.text.trim()) return `${found.heading}\n${say("empty")}`;
    return `${found.heading}\n${page(found.text, args.offset, context.room - found.heading.length)}`;
  }

  async #fetch(written: string, context: ToolContext): Promise<Page> {
    const settings = readSettings(this.name, fetchSettings, context.settings);
    const url = checkUrl(written, settings);
    const found = await download(url, { network: this.network, settings, context });
    const values = { url: oneLine(found.url.href, 300), size: formatSize(found.bytes.length) };
    const heading = say(found.cut ? "fetched-part" : "fetched", values);
    return { href: url.href, heading, text: await textOf(found, context.signal) };
  }
}

async function textOf({ url, type, charset, bytes }: Download, signal: AbortSignal): Promise<string> {
  const text = decodePage(bytes, charset, /^$|html|xml/.test(type));
  if (text === undefined) throw new ToolError(say("bad-type", { type: "binary data" }));
  const isHtml = type ? type.includes("html") : /^\s*<(!doctype html|html)/i.test(text);
  return isHtml ? convert(text, url, signal) : text;
}

/** In a thread, because a page can be written to take any amount of time or memory. */
async function convert(html: string, url: URL, signal: AbortSignal): Promise<string> {
  const worker = new Worker(workerFile("markdown"), {
    workerData: { html, url: url.href },
    resourceLimits: { maxOldGenerationSizeMb: CONVERSION_MEGABYTES },
    execArgv: [],
  });
  const answer = once(worker, "message").catch(() => undefined);
  const [markdown] = (await within(CONVERSION_SECONDS, signal, answer).finally(() => worker.terminate())) ?? [];
  if (typeof markdown !== "string") throw new ToolError(say("unreadable"));
  return markdown;
}
