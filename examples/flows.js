// Explores three questions at once, goes on from the best answer, and has it polished. It needs no key.
import { Jeeves, ScriptedModel } from "jeevescli";
import { conditions, promptWhile, singlePrompt, treeOfThought } from "jeevescli/flows";

const client = new ScriptedModel([
  "It is a cache in front of the database.",
  "Fast enough.",
  "Entries never expire, so memory grows.",
  "Safe.",
  "Give entries a lifetime.",
  "Give entries a lifetime, and cap their number. DONE",
]);
const agent = new Jeeves({ client });
await singlePrompt(agent, "Read up on the cache.");

const questions = ["Is it fast?", "Does it leak?", "Is it safe?"];
const longest = (_, nodes) => nodes.toSorted((a, b) => b.response.length - a.response.length)[0];
const finding = await treeOfThought(agent, questions, longest, { concurrency: 1 });
console.log(`${finding.prompt} ${finding.response}`);

const steps = await promptWhile(agent, "Propose a fix. Say DONE when it is complete.", {
  until: conditions.saidDone,
  continuePrompt: "What does it lack?",
});
console.log(steps.at(-1).response);
