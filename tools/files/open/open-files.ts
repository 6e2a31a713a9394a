import { messageOf, ToolError } from "../../../src/errors.js";
import type { View } from "../../../src/memory/view.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import { diffLines } from "../../../src/workspace/line-diff.js";
import { type Content, loadContent } from "../content/content.js";
import { covers, follow, pageOf, type Range } from "../content/page.js";
import { type Target, targetOf } from "../paths/target.js";
import { say } from "../words.js";
import { present } from "./present.js";

interface OpenFile {
  name: string;
  key: string;
  windows: Window[];
  /** The real path that the user approved, for a file that may not be read without asking. */
  approved?: string;
}

/** A range that is open. Its id is the range it had when it opened. */
interface Window {
  id: string;
  range: Range;
  usedAt: number;
}

/** Kept beside the state and not in it: a restored run reads the disk again. */
const contents = new WeakMap<OpenFile, Content>();

/** The files that stay in the prompt. Each is shown whole or as ranges, which follow their text as it moves. */
export class OpenFiles {
  readonly #files: OpenFile[];

  constructor(private readonly context: AgentContext) {
    this.#files = context.shared("open_files", (): OpenFile[] => []);
  }

  get keys(): string[] {
    return this.#files.map(({ key }) => key);
  }

  /** The current content of a file that the model has been allowed to read, open or not. */
  async load({ name, path, key }: Target): Promise<Content | undefined> {
    const file = this.#find(key);
    const content = loadContent(path, name, file && contents.get(file));
    if (file && content) this.#adopt(file, content);
    return content;
  }

  /** The new range takes the place of those that it covers. Returns false if it was open already. */
  open({ name, path, key }: Target, content: Content, range: Range): boolean {
    const { step, workspace } = this.context;
    const file = this.#find(key) ?? { name, key, windows: [] };
    if (file.windows.length === 0) this.#files.push(file);
    if (!this.context.mayRead(path)) file.approved = workspace.realPath(path);
    contents.set(file, content);
    const same = file.windows.find((window) => covers(window.range, range) && covers(range, window.range));
    const id = same?.id ?? `${range.start}-${range.end ?? ""}@${step}`;
    file.windows = [...file.windows.filter((window) => !covers(range, window.range)), { id, range, usedAt: step }];
    return !same;
  }

  close({ name, key }: Target): boolean {
    const file = this.#find(key) ?? this.#files.find((file) => file.name === name);
    if (file) this.#files.splice(this.#files.indexOf(file), 1);
    return file !== undefined;
  }

  /** Counts a write as a use of the file, and tells whether the next prompt will show all that was written. */
  async showsChange({ key }: Target, before: readonly string[]): Promise<boolean> {
    const file = this.#find(key);
    const content = file && (await this.#refresh(file).catch(() => undefined));
    if (!file || !content) return false;
    const hunks = diffLines(before, content.lines);
    const unseen = new Set(hunks);
    for (const window of file.windows) {
      const page = pageOf(content.lines, window.range, this.context.room);
      const inside = hunks.filter(({ newStart, newEnd }) => covers(page, { start: newStart + 1, end: newEnd }));
      if (inside.length > 0) window.usedAt = this.context.step;
      if (!page.clipped) for (const hunk of inside) unseen.delete(hunk);
    }
    return unseen.size === 0;
  }

  async views(): Promise<View[]> {
    const views: View[] = [];
    for (const file of this.#files) {
      const content = await this.#refresh(file).catch(messageOf);
      for (const window of file.windows) {
        const close = (): void => this.#closeWindow(file, window);
        const id = `${file.name}#${window.id}`;
        views.push({ id, usedAt: window.usedAt, close, ...present(file, window.range, content, this.context) });
      }
    }
    return views;
  }

  async #refresh(file: OpenFile): Promise<Content | undefined> {
    const { workspace } = this.context;
    const known = contents.get(file);
    const content = loadContent(workspace.resolve(file.name), file.name, known);
    if (!content || content === known) return content;
    // The name may have become a link to something else since it was opened.
    const { path, key } = targetOf(file.name, workspace);
    if (!this.context.mayRead(path) && workspace.realPath(path) !== file.approved) throw new ToolError(say("guarded"));
    file.key = key;
    this.#adopt(file, content);
    return content;
  }

  #adopt(file: OpenFile, content: Content): void {
    const known = contents.get(file);
    contents.set(file, content);
    if (!known || known === content || file.windows.every(({ range }) => covers(range, { start: 1 }))) return;
    const hunks = diffLines(known.lines, content.lines);
    for (const window of file.windows) window.range = follow(window.range, hunks);
  }

  #closeWindow(file: OpenFile, window: Window): void {
    file.windows = file.windows.filter((other) => other !== window);
    if (file.windows.length === 0 && this.#files.includes(file)) this.#files.splice(this.#files.indexOf(file), 1);
  }

  #find(key: string): OpenFile | undefined {
    return this.#files.find((file) => file.key === key);
  }
}
