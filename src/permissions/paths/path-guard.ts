import { homedir } from "node:os";
import { dirname, relative } from "node:path";
import { directories } from "../../settings/directories.js";
import { isWithin, type Workspace } from "../../workspace/workspace.js";
import { allowFlag, type Grant, type Grants, type Objection } from "../approval.js";
import type { ToolIdentity } from "../gate.js";
import type { Policy } from "../rules/policy.js";
import { isPathRule, type Rule } from "../rules/rules.js";
import { gitHooksFolder } from "./git-hooks.js";
import { type PathTest, pathTest, withSlashes } from "./path-patterns.js";
import { secretMatcher } from "./secrets.js";
import { isFolder } from "./walk.js";

/** `list` sees a name and not the content, so it gives no secret away. */
export type Use = "list" | "read" | "write";

/** Git and Jeeves run what these hold. Windows ignores a trailing dot or space, and has short names and streams. */
const RUNS_CODE = /(^|\/)(\.git|git~\d|\.jeeves|\.mcp\.json|\.husky|\.githooks|\.gitconfig)[. ]*($|[/:])/i;

/** Judges the paths that calls touch in one project, both as named and by where their links lead. */
export class PathGuard {
  readonly #isSecret: PathTest;
  #codeFolders: readonly string[] | undefined;
  readonly #tests = new Map<Rule, PathTest>();

  constructor(
    readonly policy: Policy,
    readonly grants: Grants,
    readonly workspace: Workspace,
  ) {
    this.#isSecret = secretMatcher(policy.options.secrets, workspace.root);
  }

  /**
   * Rules that name `tool` count too. Ordinary edits of the project's files are left to `judgeEdit`. `approved` is the
   * real path of a folder that the user has been asked about already.
   */
  judge(purpose: Use, name: string, tool?: ToolIdentity, approved?: string): Objection | undefined {
    const use = purpose === "write" ? "write" : "read";
    const named = this.workspace.resolve(name);
    const real = this.workspace.realPath(named);
    // Deleting or replacing a link changes the folder that it lies in, wherever it leads.
    const entry = use === "write" && named !== real ? this.workspace.entryPath(named) : real;
    const paths = [...new Set([named, entry, real])];
    const listed = (rules: readonly Rule[]): Rule | undefined =>
      rules.find((rule) => paths.some((path) => this.#matches(rule, use, path, tool, true)));
    const shown = (): string => paths.map((path) => this.workspace.display(path)).join(" → ");

    const denied = listed(this.policy.disallowed);
    if (denied) return { reason: `${shown()} is disallowed by ${denied.text}`, final: true };
    const answered = approved !== undefined && isWithin(approved, real);
    const watched = listed(
      this.policy.needsApproval.filter((rule) => !(answered && this.#matches(rule, use, approved, tool, true))),
    );
    if (watched) return { reason: `${watched.text} is on the needs-approval list` };
    if (this.policy.mode === "yolo") return undefined;

    const secret = purpose !== "list" && paths.some(this.#isSecret);
    const runsCode = use === "write" && paths.some((path) => this.runsCode(path));
    const guarded = secret || runsCode;
    const inside = isWithin(this.workspace.root, real) && (entry === real || isWithin(this.workspace.root, entry));
    if (!guarded && (answered || inside)) return undefined;
    if (this.#allowed(use, real, tool, guarded) || this.#granted(use, real, guarded)) return undefined;
    const place = isWithin(this.workspace.root, real) ? "is a link from outside the project" : "is outside the project";
    const why = secret ? "may hold secrets" : runsCode ? "controls git or Jeeves" : place;
    return {
      reason: `${shown()} ${why}`,
      flag: allowFlag(`${use}(${this.workspace.display(real)})`),
      grant: runsCode ? undefined : this.grantFor(use, real),
    };
  }

  /** Whether changing an ordinary file of the project needs approval. */
  judgeEdit(name: string, tool?: ToolIdentity): Objection | undefined {
    const { mode, allowed } = this.policy;
    const real = this.workspace.realPath(name);
    if (mode === "yolo" || mode === "auto-edit" || this.grants.of("edits").size > 0) return undefined;
    if (tool && allowed.some((rule) => rule.pattern === undefined && rule.covers(tool))) return undefined;
    if (this.#allowed("write", real, tool, false) || this.#granted("write", real, true)) return undefined;
    return {
      reason: `it changes ${this.workspace.display(real)}`,
      flag: "--mode auto-edit",
      grant: { kind: "edits", subject: "", label: "edits to the project's ordinary files" },
    };
  }

  /** Whether any file of the project may be closed to reading. */
  get restrictsReading(): boolean {
    const { mode, disallowed, needsApproval } = this.policy;
    return mode !== "yolo" || [...disallowed, ...needsApproval].some(({ name }) => name === "read");
  }

  /** Whether the user's lists restrict any path. */
  get hasPathRules(): boolean {
    return [...this.policy.disallowed, ...this.policy.needsApproval].some(isPathRule);
  }

  /** The user's rule that restricts a path, by its name alone, in words such as "read(.env) is on the disallowed list". */
  restriction(purpose: Use, path: string): string | undefined {
    const fits = (rule: Rule): boolean =>
      this.#matches(rule, purpose === "write" ? "write" : "read", path, undefined, true);
    const denied = this.policy.disallowed.find(fits);
    const rule = denied ?? this.policy.needsApproval.find(fits);
    return rule && `${rule.text} is on the ${denied ? "disallowed" : "needs-approval"} list`;
  }

  isBanned(use: Use, path: string): boolean {
    return this.policy.disallowed.some((rule) => this.#matches(rule, use, path, undefined, true));
  }

  /** A quick test by name alone, for picking the few files of a large tree that `judge` might object to. */
  isGuarded(path: string): boolean {
    return this.#isSecret(path) || this.restriction("read", path) !== undefined;
  }

  runsCode(path: string): boolean {
    const inside = isWithin(this.workspace.root, path);
    const route = withSlashes(inside ? relative(this.workspace.root, path) : path);
    this.#codeFolders ??= codeFolders(this.workspace);
    return RUNS_CODE.test(route) || this.#codeFolders.some((folder) => isWithin(folder, path));
  }

  /** A rule for a whole folder does not open the secrets in it: the rule must itself name something guarded. */
  #allowed(use: Use, real: string, tool: ToolIdentity | undefined, guarded: boolean): boolean {
    return this.policy.allowed.some((rule) => {
      if (!this.#matches(rule, use, real, tool, false)) return false;
      const named = this.workspace.resolve(rule.pattern?.replaceAll("*", "") ?? "");
      return !guarded || (this.#isSecret(real) ? this.#isSecret(named) : this.runsCode(named));
    });
  }

  #granted(use: Use, real: string, guarded: boolean): boolean {
    if (this.grants.of("write").has(real)) return true;
    if (use === "write") return false;
    if (this.grants.of("read").has(real)) return true;
    return !guarded && [...this.grants.of("read-folder")].some((folder) => isWithin(folder, real));
  }

  grantFor(use: Use, real: string): Grant {
    const shown = this.workspace.display(real);
    if (use === "write") return { kind: "write", subject: real, label: `changes to ${shown}` };
    const folder = isFolder(real) ? real : dirname(real);
    const tooWide = isWithin(folder, homedir()) || isWithin(folder, this.workspace.root);
    return this.#isSecret(real) || tooWide
      ? { kind: "read", subject: real, label: `reading ${shown}` }
      : { kind: "read-folder", subject: folder, label: `reading under ${folder}, except secrets` };
  }

  /** What may not be read may not be written either, and what may be written may be read. */
  #matches(rule: Rule, use: Use, path: string, tool: ToolIdentity | undefined, restricts: boolean): boolean {
    if (rule.pattern === undefined) return false;
    const applies = rule.name === use || rule.name === (restricts ? "read" : "write") || (tool && rule.covers(tool));
    if (!applies) return false;
    const test = this.#tests.get(rule) ?? pathTest(rule.pattern, this.workspace.root, restricts);
    this.#tests.set(rule, test);
    return test(path);
  }
}

/** The real folders whose content git or Jeeves would run. This asks git, so it waits for the first write. */
function codeFolders(workspace: Workspace): string[] {
  const hooks = gitHooksFolder(workspace);
  const names = [...Object.values(directories()), ".git", ".jeeves", ".claude", ".mcp.json", ...(hooks ? [hooks] : [])];
  // A sub-agent's project may itself lie in one of Jeeves's folders.
  return names.map((name) => workspace.realPath(name)).filter((path) => !isWithin(path, workspace.root));
}
