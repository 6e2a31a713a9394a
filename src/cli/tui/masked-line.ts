import type { Input } from "@earendil-works/pi-tui";
import { COLOUR } from "../display/style.js";
import { maskSecrets } from "../input/secrets.js";

/** A line that is being typed, with dots in place of any key in it. */
export function maskedLine(input: Input, width: number, mark = COLOUR.cyan("›")): string {
  const typed = input.getValue();
  input.setValue(maskSecrets(typed));
  const line = input.render(width).join("");
  input.setValue(typed);
  return line.replace(">", mark);
}
