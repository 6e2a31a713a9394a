import { isKeyRelease, matchesKey } from "@earendil-works/pi-tui";
import { verbatim } from "../display/harmless.js";
import { MESSAGE_FORMS } from "../interactive/message.js";
import type { Composer } from "./composer.js";
import type { Screen } from "./screen.js";

export const KEYS = [
  ...MESSAGE_FORMS,
  ["Ctrl+J, \\ Enter", "Start a new line"],
  ["Up, Tab", "Recall a message; complete a /command or @file"],
  ["Shift+Tab", "Switch among default, auto-edit and plan"],
  ["Esc", "Interrupt, and keep the state"],
  ["Ctrl+D", "Leave"],
] as const;

/** What keys can do beyond the screen. */
export interface Shortcuts {
  leave(): void;
  /** Leaves as an interrupted program does. */
  quit(): void;
  cycleMode(): void;
}

interface KeyTargets extends Shortcuts {
  /** Stops the work or the question under way, and returns whether there was any. */
  interrupt(): boolean;
  hint(text: string): void;
}

/** The keys that mean the same wherever the focus is. */
export function bindKeys(screen: Screen, composer: Composer, targets: KeyTargets): void {
  let armed = false;
  const take = (data: string): boolean => {
    const again = armed;
    armed = false;
    targets.hint("");
    if (matchesKey(data, "escape")) return !composer.isShowingAutocomplete() && targets.interrupt();
    if (matchesKey(data, "ctrl+d") && composer.getText() === "") targets.leave();
    else if (matchesKey(data, "shift+tab")) targets.cycleMode();
    else if (matchesKey(data, "ctrl+z") && process.platform !== "win32") suspend(screen);
    else if (!matchesKey(data, "ctrl+c")) return false;
    else if (again) targets.quit();
    else {
      if (!targets.interrupt()) composer.setText("");
      armed = true;
      targets.hint("Ctrl+C again to leave");
    }
    return true;
  };
  screen.addInputListener((data) => {
    if (isKeyRelease(data)) return undefined;
    screen.requestRender();
    // The editor drops pasted C0 controls, but would draw C1 controls and text reversals as they are.
    return take(data) ? { consume: true } : { data: data.replace(/[\u0080-\uffff]+/g, verbatim) };
  });
}

function suspend(screen: Screen): void {
  screen.stop();
  // The process stops inside this call, and goes on from here.
  process.kill(0, "SIGTSTP");
  screen.start();
}
