// A language server for a toy language: `def NAME` declares a name, and `use NAME` needs one from any open file.
import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { createMessageConnection } from "vscode-languageserver-protocol/node";

const [behaviour, log] = process.argv.slice(2);
appendFileSync(log, `${process.pid}\n`);
if (behaviour === "broken") {
  console.error("cannot find the toy compiler");
  process.exit(7);
}

const texts = new Map();
const rpc = createMessageConnection(process.stdin, process.stdout);

function errorsIn(uri) {
  const all = [...texts.values()].join("\n").split("\n");
  return (texts.get(uri) ?? "").split("\n").flatMap((text, line) => {
    const range = { start: { line, character: 0 }, end: { line, character: 1 } };
    if (text === "crash") process.exit(9);
    if (text === "smell") return [{ range, severity: 2, message: "this smells" }];
    const name = /^use (\S+)/.exec(text)?.[1];
    return name && !all.includes(`def ${name}`) ? [{ range, severity: 1, message: `${name} is not defined` }] : [];
  });
}

let timer;
function change(uri, text) {
  if (text === undefined) texts.delete(uri);
  else texts.set(uri, text);
  if (behaviour !== "push") return;
  const publish = (uri) => rpc.sendNotification("textDocument/publishDiagnostics", { uri, diagnostics: errorsIn(uri) });
  if (text === undefined) publish(uri);
  clearTimeout(timer);
  timer = setTimeout(() => [...texts.keys()].forEach(publish), 50);
}

rpc.onRequest("initialize", () => ({ capabilities: behaviour === "push" ? {} : { diagnosticProvider: {} } }));
rpc.onNotification("textDocument/didOpen", ({ textDocument }) => change(textDocument.uri, textDocument.text));
rpc.onNotification("textDocument/didClose", ({ textDocument }) => change(textDocument.uri));
rpc.onNotification("textDocument/didChange", (edit) => change(edit.textDocument.uri, edit.contentChanges[0].text));
rpc.onRequest("textDocument/diagnostic", async ({ textDocument }) => {
  const items = errorsIn(textDocument.uri);
  while (existsSync(`${log}.hold`)) await sleep(20);
  return { kind: "full", items };
});
rpc.listen();
