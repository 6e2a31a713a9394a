import { type Command, Option } from "commander";
import { messageOf, UsageError } from "../errors.js";
import { EFFORT_LEVELS } from "../models/catalog/effort.js";
import { MODES, PROFILES } from "../permissions/rules/policy.js";
import { parseSetting } from "../settings/parse-setting.js";
import { Settings, settingsPath } from "../settings/settings.js";
import { switchForFlags } from "./models/switching.js";

/** What commander makes of the flags, by their names in camel case. */
export type SessionFlags = Record<string, string | string[] | boolean | undefined>;

/** Each flag overrides one setting, for this process alone. */
const FLAGS: readonly (readonly [setting: string, flag: string, help: string])[] = [
  ["model", "-m, --model <id>", "the model"],
  ["provider", "--provider <name>", "anthropic, openai, openrouter, ollama…"],
  ["base_url", "--base-url <url>", "the model's endpoint"],
  ["effort", "--effort <level>", `how much the model reasons: ${EFFORT_LEVELS.join(", ")}`],
  ["native_tools", "--native-tools", "use the provider's own tool calls"],
  ["budget", "--budget <tokens>", "the most tokens in a prompt (default: 96000, or what the model holds)"],
  ["memory", "--memory <kind>", "record: keep all that was said (default); state: only the last step"],
  ["max_steps", "--max-steps <count>", "stop after this many steps"],
  ["max_cost", "--max-cost <dollars>", "stop after spending this much"],
  ["mode", "--mode <mode>", MODES.join(", ")],
  ["profile", "--profile <profile>", `${PROFILES.join(", ")} (default: full)`],
  ["sandbox", "--sandbox", "confine commands' writes to the project"],
  ["check", "--check <command>", "must pass before an answer that follows changes is accepted"],
  ["permissions.allowed", "--allow <rule>", "run without asking: a tool, or 'terminal(npm test *)'; repeatable"],
  ["permissions.disallowed", "--disallow <rule>", "never run; repeatable"],
  ["permissions.needs_approval", "--ask <rule>", "always ask first; repeatable"],
];

export function withSessionFlags(parser: Command): Command {
  const collect = (rule: string, earlier: string[] = []) => [...earlier, rule];
  for (const [, flag, help] of FLAGS) {
    const option = new Option(flag, help);
    parser.addOption(flag.endsWith("<rule>") ? option.argParser(collect) : option);
  }
  return parser;
}

/** The user's settings with the flags laid over them. */
export function settingsFrom(flags: SessionFlags): Settings {
  const settings = new Settings(settingsPath());
  const saved = settings.values;
  for (const [setting, flag] of FLAGS) {
    const option = new Option(flag);
    const given = flags[option.attributeName()];
    if (given === undefined) continue;
    const value = typeof given === "string" ? parseSetting(setting, given) : given;
    // An empty variable in a script must not quietly lift a limit.
    if (value === undefined) throw new UsageError(`${option.long} needs a value.`);
    try {
      settings.override({ [setting]: value });
    } catch (error) {
      throw new UsageError(messageOf(error).replace(setting, option.long ?? setting));
    }
  }
  switchForFlags(settings, saved);
  return settings;
}
