// systeminformation starts programs with its process's variables and no time limit, so it gets a process of its own.
import { messageOf } from "../../../src/errors.js";
import { FACTS, processes } from "./facts.js";
import { TOPICS, type Topic } from "./topics.js";

const subject = process.argv[2];

if (subject === "processes") {
  console.log(JSON.stringify(await processes()));
} else {
  const reports = await Promise.all(TOPICS.filter((topic) => subject === topic || subject === "all").map(report));
  console.log(reports.flat().join("\n"));
}

async function report(topic: Topic): Promise<string[]> {
  const lines = await FACTS[topic]().catch((error: unknown) => [`could not be read (${messageOf(error)})`]);
  return (lines.length > 0 ? lines : ["none found"]).map((line) => `${topic}: ${line}`);
}
