import { join } from "node:path";
import { UsageError } from "../errors.js";
import { directories } from "./directories.js";
import { assertAcceptable, type Finding, review, reviewProject } from "./review.js";
import { SCHEMA, type SettingsValues } from "./schema.js";
import { readSettingsFile, saveSettingsFile } from "./settings-file.js";
import { type Change, differences, isTree, leaves, type Path, pathOf, type Tree, valueAt, withChange } from "./tree.js";

export type { SettingsValues };
export type SettingsListener = (key: string, value: unknown) => void;

/** Later layers win. Only `file` is ever saved. */
const LAYERS = ["file", "project", "override"] as const;
type Layer = (typeof LAYERS)[number];

export function settingsPath(env?: NodeJS.ProcessEnv): string {
  return join(directories(env).config, "config.json");
}

/** The one store of settings: defaults, the user's file, a trusted project's file and overrides, deep-merged. */
export class Settings {
  private readonly layers: Record<Layer, Tree> = { file: {}, project: {}, override: {} };
  private readonly listeners = new Set<SettingsListener>();
  private readonly hidden = new Set<string>();
  private projectPath: string | undefined;
  private findings: (Finding & { layer: Layer })[] = [];
  private current: SettingsValues;
  private saving: Promise<unknown> = Promise.resolve();

  /** Without a path, nothing is read or saved. A syntax error throws; an invalid value does not, so it can be mended. */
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
    return this.report("ignored");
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
    return LAYERS.findLast((layer) => valueAt(this.review(layer).usable, path) !== undefined) ?? "default";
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

  /** Lays a project's `.jeeves/config.json` over the user's file. Call it only for a folder that the user trusts. */
  useProject(root: string): void {
    const path = join(root, ".jeeves", "config.json");
    this.layers.project = readSettingsFile(path);
    this.projectPath = path;
    this.refresh();
  }

  leaveProject(): void {
    this.layers.project = {};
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
        if (path[0] !== "permissions") layers.project = withChange(layers.project, { path, value: undefined });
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
    this.findings = [];
    let merged: Tree = {};
    for (const layer of LAYERS) {
      const { usable, findings } = this.review(layer);
      this.findings.push(...findings.map((finding) => ({ ...finding, layer })));
      merged = overlay(merged, usable);
    }
    return SCHEMA.parse(merged, { jitless: true });
  }

  private review(layer: Layer): ReturnType<typeof review> {
    const shown = Object.entries(this.layers[layer]).filter(([key]) => layer !== "file" || !this.hidden.has(key));
    return (layer === "project" ? reviewProject : review)(Object.fromEntries(shown));
  }

  private report(kind: Finding["kind"]): string[] {
    return this.findings
      .filter((finding) => finding.kind === kind)
      .map(({ layer, message }) => `${layer === "project" ? this.projectPath : this.path}: ${message}`);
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
