export type Environment = Readonly<Record<string, string>>;

/** How one kind of shell runs a command between the state that the last one left and the state that it leaves. */
export interface Shell {
  name: "bash" | "sh" | "PowerShell";
  program: string;
  args(scriptPath: string): string[];
  /** The script writes the directory, a NUL, code that brings the variables back, and a NUL to `savePath`. */
  script(parts: ScriptParts): Buffer;
}

export interface ScriptParts {
  command: string;
  savePath: string;
  /** The code that the last command saved. It is run by the shell, so inside the sandbox if there is one. */
  variables: Buffer | undefined;
  /** The names in the shell's environment. They are unset first, since the last command may have unset some. */
  inherited: readonly string[];
}
