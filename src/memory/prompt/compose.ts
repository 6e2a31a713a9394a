import { directiveInBrief } from "../directive.js";
import { fold } from "../fold/fold.js";
import { weighFold } from "../fold/timing.js";
import type { Memory } from "../memory.js";
import { renderRecord } from "../record/record.js";
import { asShown } from "../view-changes.js";
import {
  type Composition,
  cached,
  dateLine,
  images,
  type Prompt,
  type PromptInput,
  statusSection,
  toPrompt,
  withinBudget,
} from "./layout.js";

/** The prompt with the record. `changes` says how the views have changed since the last one. */
export function composeWithRecord(input: PromptInput, changes: string): Composition {
  const { memory: before, directive, today, views, budget, tokens } = input;
  const recent = changes ? [...before.recent, { text: changes }] : before.recent;
  const grown: Memory = { ...before, recent, shown: asShown(views) };
  const status = statusSection(input, directiveInBrief(directive) + (directive.date === today ? "" : dateLine(today)));
  const promptOf = (memory: Memory): Prompt =>
    toPrompt(input, {
      record: cached(renderRecord(memory.record, input.canRecall)),
      open: [...images(input, memory), ...cached([memory.open])],
      recent: cached(memory.recent.map(({ text }) => text)),
      status,
    });

  const prompt = promptOf(grown);
  const fresh = tokens.count(before.recent.at(-1)?.text ?? "") + tokens.count(changes);
  const { readCost, due } = weighFold(grown, { fresh, total: prompt.tokens }, input);
  if (!due && prompt.tokens <= budget) return { prompt, memory: { ...grown, readCost }, closed: [] };

  return withinBudget(input, { status }, (room) => {
    const { memory, closed } = fold(grown, input, room);
    return { prompt: promptOf(memory), memory, closed, foldedFrom: prompt.tokens };
  });
}
