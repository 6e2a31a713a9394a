import { isKeyRelease, type KeyId, matchesKey } from "@earendil-works/pi-tui";
import { verbatim } from "../display/harmless.js";
import { MESSAGE_FORMS } from "../interactive/message.js";
import type { Composer } from "./composer.js";
import { editDraft, pasteClipboard } from "./draft-actions.js";
import type { Screen } from "./screen.js";

export const KEYS = [
  ...MESSAGE_FORMS,
  ["Ctrl+J, \\ Enter", "Start a new line"],
  ["Up, Tab", "Edit a queued or earlier message; complete a /command or @file"],
  ["Ctrl+G", "Write the message in $EDITOR"],
  ["Ctrl+V, Alt+V", "Paste an image"],
  ["Ctrl+O", "Read any call's whole output"],
  ["Shift+Tab", "Switch among default, auto-edit and plan"],
  ["Esc", "Interrupt; twice when idle, rewind"],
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
  /** Puts the queued messages back in the editor, and returns whether there were any. */
  withdraw(): boolean;
  rewind(): void;
  showOutput(): void;
  hint(text: string): void;
  fail(error: unknown): void;
}

/** The keys that are not the editor's or a dialog's own. */
export function bindKeys(screen: Screen, composer: Composer, targets: KeyTargets): void {
  /** The key that was just pressed, if a second press means more. */
  let armed: KeyId | undefined;
  const arm = (key: KeyId, hint: string): void => {
    armed = key;
    targets.hint(hint);
  };
  const take = (data: string): boolean => {
    const is = (...keys: KeyId[]) => keys.some((key) => matchesKey(data, key));
    const again = armed !== undefined && is(armed);
    armed = undefined;
    targets.hint("");
    if (screen.cover) {
      if (is("escape", "q", "ctrl+o", "ctrl+c", "ctrl+d")) screen.cover = undefined;
      else screen.cover.handleInput?.(data);
    } else if (is("escape")) {
      if (composer.isShowingAutocomplete()) return false;
      if (targets.interrupt() || composer.getText() !== "") return true;
      if (again) targets.rewind();
      else arm("escape", "Esc again to rewind");
    } else if (is("ctrl+d") && composer.getText() === "") targets.leave();
    else if (is("up") && composer.focused && composer.getText() === "") return targets.withdraw();
    else if (is("shift+tab")) targets.cycleMode();
    else if (is("ctrl+o")) targets.showOutput();
    else if (is("ctrl+g") && composer.focused) editDraft(composer, screen).catch(targets.fail);
    else if (is("ctrl+v", "alt+v") && composer.focused) pasteClipboard(composer).catch(targets.fail);
    else if (is("ctrl+z") && process.platform !== "win32") suspend(screen);
    else if (!is("ctrl+c")) return false;
    else if (again) targets.quit();
    else {
      if (!targets.interrupt()) composer.setText("");
      arm("ctrl+c", "Ctrl+C again to leave");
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
