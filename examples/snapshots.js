// A run is a value: save it as JSON, restore it in another agent, and fork that. It needs no key.
import { Jeeves, NotesTool, ScriptedModel } from "jeevescli";

const first = new Jeeves({
  client: new ScriptedModel(["<notes><add>The server listens on port 8080.</add></notes>"]),
  primeDirective: "Find the server's port.",
  tools: [new NotesTool()],
});
await first.respondOnce();
const saved = JSON.stringify(first.snapshot());

const answerFromPrompt = new ScriptedModel((prompt) => `It is ${/port \d+/.exec(prompt)}.`);
const second = new Jeeves({ client: answerFromPrompt, tools: [new NotesTool()] });
second.restore(JSON.parse(saved));

const fork = second.fork({ primeDirective: "Which port was it?" });
console.log((await fork.run()).answer);
console.log(second.primeDirective);
