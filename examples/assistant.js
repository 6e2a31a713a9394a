// An assistant with three built-in tools and one of its own. It needs ANTHROPIC_API_KEY.
import Anthropic from "@anthropic-ai/sdk";
import { Jeeves, ReadFileTool, SetFileContentTool, TodoTool, Tool } from "jeevescli";

class Clock extends Tool {
  stopToken = "</clock>";
  effect = "read";

  get systemDescription() {
    return "<clock></clock> tells the time.";
  }

  execute() {
    return new Date().toISOString();
  }
}

const jeeves = new Jeeves({
  client: new Anthropic(),
  model: "claude-sonnet-5-5",
  primeDirective: "Write a haiku about this time of day to haiku.txt",
  tools: [new TodoTool(), new ReadFileTool(), new SetFileContentTool(), new Clock()],
  onChunk: (text) => process.stdout.write(text),
});

const { status, steps } = await jeeves.run();
console.log(`\n${status} in ${steps} steps`);
