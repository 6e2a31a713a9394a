// A tool with typed arguments and state, tried with a scripted model. It needs no key.
import { defineTool, Jeeves, ScriptedModel, ToolError } from "jeevescli";
import * as z from "zod";

const order = defineTool({
  name: "order",
  description: "adds to the shopping list.",
  parameters: z.object({ item: z.string(), count: z.int().min(1).default(1) }),
  stopping: false,
  effect: "none",
  state: { lines: [] },
  status: ({ lines }) => `Shopping list: ${lines.join(", ") || "empty"}`,
  execute({ item, count }, { state }) {
    if (item === "moon") throw new ToolError("The moon is not for sale. Order something else.");
    state.lines.push(`${count} ${item}`);
    return `Ordered ${item}.`;
  },
});

const model = new ScriptedModel([
  "<order><item>eggs</item><count>6</count></order>\n<order><item>moon</item></order>",
  "The eggs are ordered.",
]);
const jeeves = new Jeeves({ client: model, primeDirective: "Order breakfast.", tools: [order] });
jeeves.on((event) => {
  if (event.type === "call_end") console.log(`${event.status}: ${event.text}`);
});

await jeeves.run();
console.log(order.statusPrompt);
