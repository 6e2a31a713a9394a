import { UsageError } from "../../errors.js";
import { SCRIPTS } from "../completions/scripts.js";
import type { Invocation } from "./command.js";

const EXAMPLES = `
Add one line to your shell's start-up file:
  eval "$(jeeves completion bash)"    ~/.bashrc
  eval "$(jeeves completion zsh)"     ~/.zshrc
  jeeves completion fish | source     ~/.config/fish/config.fish`;

export async function run({ parser, args }: Invocation): Promise<number> {
  const shells = Object.keys(SCRIPTS).join(", ");
  parser.argument("[shell]", shells).addHelpText("after", EXAMPLES).parse(args, { from: "user" });
  const [, script] = Object.entries(SCRIPTS).find(([shell]) => shell === parser.args[0]) ?? [];
  if (!script) throw new UsageError(`Name a shell: ${shells}.${EXAMPLES}`);
  process.stdout.write(script);
  return 0;
}
