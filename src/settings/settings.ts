import { join } from "node:path";
import { UsageError } from "../errors.js";
import { directories } from "./directories.js";
import { assertAcceptable, type Finding, review, reviewProject } from "./review.js";
import { SCHEMA, type SettingsValues } from "./schema.js";
import { readSettingsFile, repeatedKeysIn, saveSettingsFile } from "./settings-file.js";
import { type Change, differences, isTree, leaves, type Path, pathOf, type Tree, valueAt, withChange } from "./tree.js";

export type { SettingsValues };
export type SettingsListener = (key: string, value: unknown) => void;

/** Settings that a project brings, with the file that they are from. */
export interface ProjectFile {
  path: string;
  tree: Tree;
}

/** Later layers win. Only `file` is ever saved. */
const LAYERS = ["file", "project", "override"] as const;
type Layer = (typeof LAYERS)[number];

export function settingsPath(env?: NodeJS.ProcessEnv): string {
  return join(directories(env).config, "config.json");
}

/** The one store of settings: defaults, the user's file, a trusted project's file and overrides, deep-merged. */
export class Settings {
  private readonly layers: Record<"file" | "override", Tree> = { file: {}, override: {} };
  private readonly listeners = new Set<SettingsListener>();
  private readonly hidden = new Set<string>();
  private projects: readonly ProjectFile[] = [];
  private findings: (Finding & { file: string | undefined })[] = [];
  private current: SettingsValues;
  private saving: Promise<unknown> = Promise.resolve();

  /** Without a path, nothing is read or saved. A syntax error throws; an invalid value does not, so it can be fixed. */
  constructor(readonly path?: string) {
    if (path) this.layers.file = readSettingsFile(path);
    this.current = this.combine();
  }

  /** A copy of the values in force. An invalid one counts as unset, so call `assertValid()` before acting on them. */
  get values(): SettingsValues {
    return structuredClone(this.current);
  }

  /** Keys that are kept but have no effect. */
  get warnings(): string[] {
    const files = new Set([this.path, ...this.projects.map(({ path }) => path)]);
    return [...this.report("ignored"), ...[...files].flatMap((path) => (path ? repeatedKeysIn(path) : []))];
  }

  /** Values that are wrong, and count as unset meanwhile. */
  get problems(): string[] {
    return this.report("invalid");
  }

  assertValid(): void {
    const { problems } = this;
    if (problems.length === 0) return;
    throw new UsageError(`${problems.join("\n")}\nEdit the file, or use: jeeves api KEY VALUE (or KEY unset)`);
  }

  /** A copy of the value or section at a dotted key. */
  get<Key extends keyof SettingsValues>(key: Key): SettingsValues[Key];
  get(key: string): unknown;
  get(key: string): unknown {
    return structuredClone(valueAt(this.current, pathOf(key)));
  }

  /** Where the value in force comes from. */
  source(key: string): Layer | "default" {
    const path = pathOf(key);
    return (
      LAYERS.findLast((layer) => this.review(layer).some(({ usable }) => valueAt(usable, path) !== undefined)) ??
      "default"
    );
  }

  /** The files that set a key, given as its parts. With `entry`, only those whose list there holds it. */
  filesWith(key: readonly string[], entry?: string): string[] {
    const holds = (value: unknown): boolean =>
      entry === undefined ? value !== undefined : Array.isArray(value) && value.some((text) => text.trim() === entry);
    const files = [...this.review("file"), ...this.review("project")];
    return [...new Set(files.flatMap(({ file, usable }) => (file && holds(valueAt(usable, key)) ? file : [])))];
  }

  /** Saves a value and applies it at once, even over a flag. Undefined or null unsets the key. */
  set(key: string, value: unknown): Promise<void> {
    return this.setMany({ [key]: value });
  }

  /** Sets several dotted keys in one save: all or none. */
  async setMany(values: Tree): Promise<void> {
    await this.save(changesOf(values));
  }

  /** Deep-merges `values` into a section. */
  async updateSection(key: string, values: Tree): Promise<void> {
    await this.save(leaves(values, pathOf(key)));
  }

  /** Applies dotted keys for this process alone, as flags do. Undefined values are passed over. */
  override(values: Tree): void {
    const changes = changesOf(values).filter(({ value }) => value !== undefined);
    assertAcceptable(changes);
    this.layers.override = changes.reduce(withChange, this.layers.override);
    this.refresh();
  }

  /** Treats these top-level keys of the user's file as unset, in this process alone, until they are saved anew. */
  hide(keys: readonly string[]): void {
    for (const key of keys) this.hidden.add(key);
    this.refresh();
  }

  /** Lets the saved value of a key apply again. */
  dropOverride(key: string): void {
    this.layers.override = withChange(this.layers.override, { path: pathOf(key), value: undefined });
    this.refresh();
  }

  /** Lays these over the user's file, later ones winning, in place of any before. The user must trust them. */
  useProjectFiles(files: readonly ProjectFile[]): void {
    this.projects = files;
    this.refresh();
  }

  /** Reads the user's file again. A project's is not: what the user trusted is what was read then. */
  reload(): void {
    if (this.path) this.layers.file = readSettingsFile(this.path);
    this.refresh();
  }

  /** Calls `listener` for each key whose value in force changes. Returns a function that removes it. */
  onChange(listener: SettingsListener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  private save(changes: readonly Change[]): Promise<void> {
    assertAcceptable(changes, this.layers.file);
    const saved = this.saving.then(async () => {
      const { layers, path: file } = this;
      layers.file = file ? await saveSettingsFile(file, changes) : changes.reduce(withChange, layers.file);
      for (const { path } of changes) {
        this.hidden.delete(path.join("."));
        layers.override = withChange(layers.override, { path, value: undefined });
        if (path[0] === "permissions") continue;
        this.projects = this.projects.map((file) => ({
          ...file,
          tree: withChange(file.tree, { path, value: undefined }),
        }));
      }
      this.refresh();
    });
    this.saving = saved.catch(() => {});
    return saved;
  }

  private refresh(): void {
    const before = this.current;
    this.current = this.combine();
    for (const { path, value } of differences(before, this.current)) {
      for (const listener of [...this.listeners]) listener(path.join("."), structuredClone(value));
    }
  }

  private combine(): SettingsValues {
    const reviewed = LAYERS.flatMap((layer) => this.review(layer));
    this.findings = reviewed.flatMap(({ findings, file }) => findings.map((finding) => ({ ...finding, file })));
    const merged = reviewed.reduce<Tree>((under, { usable }) => overlay(under, usable), {});
    return SCHEMA.parse(merged, { jitless: true });
  }

  private review(layer: Layer): (ReturnType<typeof review> & { file: string | undefined })[] {
    if (layer === "project") return this.projects.map(({ path, tree }) => ({ ...reviewProject(tree), file: path }));
    const shown = Object.entries(this.layers[layer]).filter(([key]) => layer !== "file" || !this.hidden.has(key));
    return [{ ...review(Object.fromEntries(shown)), file: this.path }];
  }

  private report(kind: Finding["kind"]): string[] {
    return this.findings.filter((finding) => finding.kind === kind).map(({ file, message }) => `${file}: ${message}`);
  }
}

function changesOf(values: Tree): Change[] {
  return Object.entries(values).map(([key, value]) => ({
    path: pathOf(key),
    value: value === null || value === "" ? undefined : structuredClone(value),
  }));
}

/** Permission lists and hooks add up, so no layer lifts a ban. A server is replaced whole, so none gains another's secrets. */
function overlay(under: Tree, over: Tree, path: Path = []): Tree {
  const merged = Object.entries(over).map(([name, value]) => {
    const old = valueAt(under, [name]);
    if ((path[0] === "permissions" || path[0] === "hooks") && Array.isArray(old))
      return [name, [...new Set(old.concat(value))]];
    return [
      name,
      isTree(old) && isTree(value) && path[0] !== "mcpServers" ? overlay(old, value, [...path, name]) : value,
    ];
  });
  return { ...under, ...Object.fromEntries(merged) };
}
