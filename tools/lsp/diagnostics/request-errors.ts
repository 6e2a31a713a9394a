import { setTimeout as sleep } from "node:timers/promises";
import type * as lsp from "vscode-languageserver-protocol";
import { oneLine, wellFormed } from "../../../src/text/shorten.js";
import type { Connection } from "../servers/connection.js";
import { documentAt, pathOf, type Texts, uriOf } from "../servers/documents.js";
import { type Client, untilIdle } from "../servers/language-server.js";
import type { Problem } from "./new-errors.js";

const ERROR = 1;
const LONGEST_SOURCE = 160;
const LONGEST_MESSAGE = 300;
/** The protocol's codes for "the content changed" and "the server cancelled". Both mean: ask again. */
const TRY_AGAIN = new Set([-32801, -32802]);
const TSSERVER_REQUEST = "typescript.tsserverRequest";
/** How long a server that only publishes must be silent when it has reported on every file, on some, or on none. */
const QUIET_MS = { all: 300, some: 2000, none: 10_000 };

type Report = Pick<lsp.Diagnostic, "message" | "severity"> & { line: number };

/** The errors in `paths` when the open files have exactly these texts. */
export async function requestErrors(client: Client, texts: Texts, paths: string[]): Promise<Map<string, Problem[]>> {
  const { connection, documents } = client;
  await documents.show(texts);
  await roundTrip(connection);
  await untilIdle(connection);
  const ask = askerFor(connection);
  const reports = ask
    ? new Map(await Promise.all(paths.map(async (path) => [path, await ask(connection, path)] as const)))
    : await published(client, texts, paths);
  return new Map(paths.map((path) => [path, problemsOf(reports.get(path) ?? [], texts.get(path) ?? "")]));
}

/** An answer to a request is sure to be about the present text, so a request is used wherever there is one. */
function askerFor(connection: Connection): typeof pull | undefined {
  if (connection.answersDiagnosticRequests) return pull;
  return connection.capabilities.executeCommandProvider?.commands.includes(TSSERVER_REQUEST) ? askTsserver : undefined;
}

async function pull(connection: Connection, path: string): Promise<Report[]> {
  try {
    const report = await connection.request<{ items?: lsp.Diagnostic[] } | null>(
      "textDocument/diagnostic",
      documentAt(path),
    );
    return (report?.items ?? []).map(reportOf);
  } catch (error) {
    if (!(error instanceof Error && "code" in error && TRY_AGAIN.has(Number(error.code)))) throw error;
    await sleep(50);
    return pull(connection, path);
  }
}

async function askTsserver(connection: Connection, path: string): Promise<Report[]> {
  const ask = (kind: string) =>
    connection.request<{ body?: { start: { line: number }; text: string; category: string }[] }>(
      "workspace/executeCommand",
      { command: TSSERVER_REQUEST, arguments: [kind, { file: uriOf(path) }] },
    );
  const responses = await Promise.all(["syntacticDiagnosticsSync", "semanticDiagnosticsSync"].map(ask));
  const errors = responses.flatMap(({ body = [] }) => body).filter(({ category }) => category === "error");
  return errors.map(({ start, text }) => ({ line: start.line - 1, message: text }));
}

/** A server need not publish what has not changed, or say which text it means. So every file is opened afresh. */
async function published({ connection, documents }: Client, texts: Texts, paths: string[]) {
  await documents.show(new Map());
  await roundTrip(connection);
  const reports = new Map<string, Report[]>();
  let heardAt = Date.now();
  const listening = connection.rpc.onNotification(
    "textDocument/publishDiagnostics",
    ({ uri, version, diagnostics }: lsp.PublishDiagnosticsParams) => {
      if (typeof version === "number" && version !== documents.versionOf(pathOf(uri))) return;
      reports.set(pathOf(uri), diagnostics.map(reportOf));
      heardAt = Date.now();
    },
  );
  const quietMs = (): number => {
    if (paths.every((path) => reports.has(path))) return QUIET_MS.all;
    return reports.size > 0 ? QUIET_MS.some : QUIET_MS.none;
  };
  try {
    await documents.show(texts);
    while (connection.busy || Date.now() - heardAt < quietMs()) {
      await sleep(25);
      connection.ended.throwIfAborted();
    }
    return reports;
  } finally {
    listening.dispose();
  }
}

/** Returns once the server has read all that was sent. The protocol has it refuse this request. */
async function roundTrip(connection: Connection): Promise<void> {
  await Promise.race([connection.request("$/roundTrip", {}).catch(() => {}), sleep(1000, null, { ref: false })]);
}

function reportOf({ range, message, severity }: lsp.Diagnostic): Report {
  return { line: range.start.line, message, severity };
}

function problemsOf(reports: readonly Report[], text: string): Problem[] {
  const lines = text.split("\n");
  return reports
    .filter(({ severity = ERROR }) => severity === ERROR)
    .map(({ line, message }) => ({
      line: line + 1,
      message: oneLine(typeof message === "string" ? message : message.value, LONGEST_MESSAGE),
      source: wellFormed((lines[line] ?? "").trim().slice(0, LONGEST_SOURCE)),
    }))
    .sort((a, b) => a.line - b.line);
}
