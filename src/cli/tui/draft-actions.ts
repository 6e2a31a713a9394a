import { UsageError } from "../../errors.js";
import type { Composer } from "./composer.js";
import type { Screen } from "./screen.js";

/** Hands the draft to the user's own editor. A run goes on meanwhile, and its lines wait. */
export async function editDraft(composer: Composer, screen: Screen): Promise<void> {
  const { editExternally } = await import("./external-editor.js");
  composer.draft = await screen.lend(() => editExternally(composer.draft));
}

/** Adds the clipboard to the draft: an image as a mention of the file that it is saved in, and text as it is. */
export async function pasteClipboard(composer: Composer): Promise<void> {
  const { clipboardText, saveClipboardImage } = await import("../clipboard/paste.js");
  const image = await saveClipboardImage();
  if (image) return composer.mention(image);
  const text = await clipboardText();
  if (!text) throw new UsageError("Found no image on this machine's clipboard. An image's path opens it too.");
  composer.paste(text);
}
