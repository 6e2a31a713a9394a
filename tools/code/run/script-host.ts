import { randomUUID } from "node:crypto";
import type { Child } from "../../../src/processes/child.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { parts } from "../../syntax/languages/language.js";
import { splice } from "../../syntax/spans.js";
import { Syntax } from "../../syntax/syntax.js";
import { Capture } from "../../system/programs/capture.js";
import { isConfined, Programs, within } from "../../system/programs/programs.js";
import { workerFile } from "../../system/programs/worker-file.js";
import { EndMarker } from "../../terminal/pty/end-marker.js";
import { say } from "../words.js";
import type { Outcome, Run } from "./run.js";

const MAX_BACKLOG = 2000;

export interface Script {
  code: string;
  extension: ".js" | ".ts";
  /** Printed, with an exit code, when the script has run. */
  nonce: string;
}

interface Host {
  child: Child;
  programs: Programs;
  /** The project and the sandbox that it was started in. */
  place: string;
  alive: boolean;
}

/** The Node process that runs JavaScript and TypeScript, and holds `state` from one call to the next. */
export class ScriptHost {
  #host: Host | undefined;
  /** What timers and servers print between calls. */
  #backlog = new Capture(MAX_BACKLOG);
  #listener: ((chunk: string) => void) | undefined;

  async run({ code, seconds, print, context }: Run, language: "javascript" | "typescript"): Promise<Outcome> {
    const extension = language === "typescript" ? ".ts" : ".js";
    const script: Script = { code: await exportLastValue(code, extension), extension, nonce: randomUUID() };
    const earlier = this.#host;
    const host = await this.#hostFor(context);
    if (this.#backlog.text) print(this.#backlog.text);
    this.#backlog = new Capture(MAX_BACKLOG);
    host.child.keepAlive(true);
    try {
      const done = Promise.race([this.#send(host.child, script, print), host.child.ended]);
      const exitCode = await within(seconds, context.signal, done);
      if (exitCode !== undefined && host.alive)
        return { exitCode, note: host === earlier ? undefined : say("state-new") };
      await this.close();
      return { exitCode, note: say("state-lost") };
    } catch (error) {
      await this.close();
      throw error;
    } finally {
      this.#listener = undefined;
      host.child.keepAlive(false);
    }
  }

  async close(): Promise<void> {
    const host = this.#host;
    this.#host = undefined;
    await host?.child.stop();
    await host?.programs.close();
  }

  async #hostFor(context: ToolContext): Promise<Host> {
    const place = JSON.stringify([context.workspace.root, isConfined(context)]);
    if (this.#host?.alive && this.#host.place === place) return this.#host;
    await this.close();
    const programs = new Programs(context);
    const child = await programs.start([process.execPath, workerFile("script")], { merged: true, ipc: true });
    const host = { child, programs, place, alive: true };
    child.process.once("exit", () => {
      host.alive = false;
    });
    child.process.stdin?.end();
    for (const stream of [child.process.stdout, child.process.stderr]) {
      stream?.on("data", (chunk: string) => (this.#listener ? this.#listener(chunk) : this.#backlog.add(chunk)));
    }
    this.#host = host;
    return host;
  }

  #send(child: Child, script: Script, print: Run["print"]): Promise<number> {
    const marker = new EndMarker(script.nonce);
    return new Promise((resolve) => {
      this.#listener = (chunk) => {
        const { text, exitCode } = marker.scan(chunk);
        if (text) print(text);
        if (exitCode !== undefined) resolve(exitCode);
      };
      // A child that cannot be reached has ended, and its exit is the answer.
      child.process.send(script, () => {});
    });
  }
}

/** Makes a closing expression or `return` the module's default export, so that its value can be shown as a console would. */
async function exportLastValue(code: string, extension: string): Promise<string> {
  return (await Syntax.of(`code${extension}`)).read(code, (root) => {
    const last = parts(root).at(-1);
    const value = /^(expression|return)_statement$/.test(last?.type ?? "") ? parts(last)[0] : undefined;
    const unsuited = ["assignment_expression", "sequence_expression", "internal_module"];
    if (!last || !value || unsuited.includes(value.type) || root.hasError || /\bexport default\b/.test(code))
      return code;
    return splice(code, { start: last.startIndex, end: value.startIndex }, "export default ");
  });
}
