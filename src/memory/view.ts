import type { Image } from "../models/model.js";

/**
 * Text that stays in the prompt and is kept current: an open file, a search result. It is shown once, its changes
 * follow as diffs so that the provider's cache holds, and it is shown afresh at the next fold.
 */
export interface View {
  /** The same from step to step, and unique within its tool. */
  id: string;
  /** One line, such as `src/sum.js (lines 1-80 of 412)`. */
  title: string;
  text: string;
  /** Sent beside the text to models that take images. */
  image?: Image;
  /** The line number of the text's first line. With it, the prompt shows line numbers. */
  firstLine?: number;
  /** The step that last used it. When room runs out, the least recently used view closes first. */
  usedAt: number;
  /** Makes the tool stop offering the view. A view without `close` is pinned. */
  close?: () => void;
  /** Called when a prompt that holds the view is sent, and not for a preview. */
  shown?: () => void;
}
