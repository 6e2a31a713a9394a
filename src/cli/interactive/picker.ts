import { grouped } from "../display/figures.js";
import type { Tone } from "../display/tone.js";

const MOST_LISTED = 20;

/** An item may carry any other fields: the chosen one comes back as it was given. */
export interface PickerItem {
  label: string;
  description?: string;
}

/** A choice among many items, which the user narrows by typing. */
export interface Picker<Item extends PickerItem = PickerItem> {
  title: string;
  items: readonly Item[];
  /** Highlighted at first, in place of the first item. */
  initial?: Item;
  /** Makes an item of what the user typed, so that a value outside the list can be chosen. It is listed last. */
  custom?(typed: string): Item | undefined;
}

/** The items that hold every word of `query`. Labels come before descriptions; otherwise the order stays. */
export function matchingItems<Item extends PickerItem>({ items, custom }: Picker<Item>, query: string): Item[] {
  const typed = query.trim();
  if (!typed) return [...items];
  const words = typed.toLowerCase().split(/\s+/);
  const holdsWords = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const rank = (item: Item) => (isNamed(item, typed) ? 0 : holdsWords(item.label) ? 1 : 2);
  const found = items.filter(({ label, description = "" }) => holdsWords(`${label} ${description}`));
  const own = found.some((item) => isNamed(item, typed)) ? undefined : custom?.(typed);
  return [...found.sort((a, b) => rank(a) - rank(b)), ...(own ? [own] : [])];
}

/** What `pickByAsking` needs of a surface. */
interface Asker {
  ask(question: { text: string; options: string[]; hint: string }, signal?: AbortSignal): Promise<string | undefined>;
  print(text: string, tone?: Tone): void;
}

/** A picker made of plain questions: a number or a whole label chooses, and other words narrow the list. */
export async function pickByAsking<Item extends PickerItem>(
  picker: Picker<Item>,
  surface: Asker,
  signal?: AbortSignal,
): Promise<Item | undefined> {
  let items = picker.items;
  while (true) {
    const options = optionsFor(items.slice(0, MOST_LISTED));
    const hidden = items.length - options.length;
    const hint = `${hidden > 0 ? `${grouped(hidden)} more; ` : ""}type a number, or words to search for`;
    const answer = await surface.ask({ text: picker.title, options, hint }, signal);
    if (!answer?.trim()) return undefined;
    if (options.includes(answer)) return items[options.indexOf(answer)];
    const found = matchingItems(picker, answer);
    const named = found.filter((item) => picker.items.includes(item) && isNamed(item, answer.trim()));
    if (named.length === 1) return named[0];
    if (found.length > 0) items = found;
    else surface.print(`Nothing matches "${answer.trim()}". An empty answer cancels.`, "warning");
  }
}

/** The start of a picker as text, for where nothing can be asked. */
export function listOf({ title, items }: Picker): string {
  return [title, ...optionsFor(items.slice(0, MOST_LISTED)).map((option) => `  ${option}`)].join("\n");
}

/** An answer is an option's text, so items that read alike are told apart. */
function optionsFor(items: readonly PickerItem[]): string[] {
  const texts = items.map(({ label, description }) => (description ? `${label} (${description})` : label));
  return texts.map((text, index) => (texts.indexOf(text) === index ? text : `${text} [${index + 1}]`));
}

function isNamed({ label }: PickerItem, typed: string): boolean {
  return label.toLowerCase() === typed.toLowerCase();
}
