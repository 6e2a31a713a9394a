import type { CheckOptions } from "../checks/check.js";
import type { SettingsValues } from "../settings/settings.js";

export function checkOption({ check, check_timeout }: SettingsValues): CheckOptions | undefined {
  return check ? { command: check, timeoutMs: check_timeout * 1000 } : undefined;
}
