// One of the processes that change a.js at once: an agent that calls the tool `role`, or a user who saves in one of
// three ways. It starts at the first message, and answers with the marks that it was told are in the file.
import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { builtInTools, Jeeves, ScriptedModel } from "../../../dist/index.js";

const [role, id, count] = process.argv.slice(2);
const marks = [];

const CALLS = {
  edit_file: (name, mark) => ({ old_text: `${name}() {}`, new_text: `${name}() { ${mark}; }` }),
  edit_symbol: (name, mark) => ({ symbol: name, content: `function ${name}() { ${mark}; }` }),
  edit_imports: (_, mark) => ({ add: `import ${mark};` }),
};
const SAVES = {
  append: (line) => appendFileSync("a.js", line),
  overwrite: (line) => writeFileSync("a.js", readFileSync("a.js", "utf8") + line),
  rename(line) {
    writeFileSync("a.new", readFileSync("a.js", "utf8") + line);
    renameSync("a.new", "a.js");
  },
};

async function edit() {
  const agent = new Jeeves({ client: new ScriptedModel([]), primeDirective: "Edit.", tools: builtInTools });
  for (let n = 0; n < Number(count); n++) {
    const mark = `"${id}:${n}"`;
    const { status } = await agent.invoke(role, { name: "a.js", ...CALLS[role](`f${id}_${n}`, mark) });
    if (status === "ok") marks.push(mark);
  }
  await agent.close();
}

function save() {
  const timer = setInterval(() => {
    marks.push(`"${id}:${marks.length}"`);
    SAVES[role](`// ${marks.at(-1)}\n`);
  }, 7);
  process.send([]);
  return new Promise((resolve) => process.once("message", () => resolve(clearInterval(timer))));
}

process.once("message", async () => {
  await (role in CALLS ? edit() : save());
  process.send(marks, () => process.disconnect());
});
process.send("ready");
