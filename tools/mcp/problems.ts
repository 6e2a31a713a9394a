import { existsSync } from "node:fs";
import {
  InsufficientScopeError,
  SdkErrorCode,
  SdkHttpError,
  SseError,
  UnauthorizedError,
} from "@modelcontextprotocol/client";
import { hasCode } from "../../src/errors.js";
import { causesOf } from "../web/proxy-fetch.js";
import type { Address, Program } from "./settings.js";
import { say } from "./words.js";

/** Why a connection failed, in words that fit inside a sentence. */
export function problemOf(error: unknown, address: Address): string {
  if (address.type === "stdio" && hasCode(error, "ENOENT")) return whatIsMissing(address);
  if (hasCode(error, SdkErrorCode.ConnectionClosed)) return say("ended_early");
  if (error instanceof SdkHttpError) return `HTTP ${error.data.status}, ${causesOf(error)}`;
  return causesOf(isUnreachable(error) && error instanceof Error && error.cause ? error.cause : error);
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  const status = error instanceof SdkHttpError ? error.data.status : error instanceof SseError && error.code;
  return statuses.some((one) => one === status);
}

export function needsLogin(error: unknown): boolean {
  return error instanceof UnauthorizedError || error instanceof InsufficientScopeError || hasStatus(error, 401, 403);
}

/** `fetch` fails with a TypeError when nothing is there. */
export function isUnreachable(error: unknown): boolean {
  return error instanceof TypeError || (error instanceof Error && error.cause instanceof TypeError);
}

/** The system gives one error for a missing program and a missing folder. */
function whatIsMissing({ command, cwd }: Program): string {
  if (!existsSync(cwd)) return say("no_folder", { cwd });
  return say(command.includes(" ") ? "command_line" : "no_command", { command });
}
