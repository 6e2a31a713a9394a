import { closeSync, ftruncateSync, openSync, readFileSync, statSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep, setImmediate as tick } from "node:timers/promises";
import { expect, test } from "vitest";
import { checkedWrite } from "../../src/workspace/checked-write.js";
import { scratch } from "../support/scratch.js";

const [BEFORE, AFTER] = [Buffer.from("a\nb\nc\n"), Buffer.from("mine\nb\nc\n")];

/** Calls `save` just after the file has been replaced, with a descriptor that was opened before. */
async function savedDuring(save: (path: string, descriptor: number) => void) {
  const path = join(scratch({ file: BEFORE }), "file");
  const [descriptor, { ino }] = [openSync(path, "r+"), statSync(path)];
  const writing = checkedWrite(path, BEFORE, AFTER);
  while (statSync(path).ino === ino) await tick();
  save(path, descriptor);
  closeSync(descriptor);
  return [await writing, readFileSync(path, "utf8")];
}

const throughOld = (text: string) => (_: string, descriptor: number) => {
  ftruncateSync(descriptor);
  writeSync(descriptor, text);
};
const byName = (text: string) => (path: string) => writeFileSync(path, text);

test.each([
  ["a save to the old file is merged in", throughOld("a\ntheirs\nc\n"), "written", "mine\ntheirs\nc\n"],
  ["a save to the old file wins a clash", throughOld("theirs\nb\nc\n"), "overwritten", "theirs\nb\nc\n"],
  ["a save on top of the write keeps it", byName("mine\ntheirs\nc\n"), "written", "mine\ntheirs\nc\n"],
  ["a save of older text is noticed", byName("a\nb\ntheirs\n"), "overwritten", "a\nb\ntheirs\n"],
])("%s", async (_, save, outcome, text) => {
  expect(await savedDuring(save)).toEqual([outcome, text]);
});

test("a save while the draft is written stops the write", async () => {
  const path = join(scratch({ file: BEFORE }), "file");
  const writing = checkedWrite(path, BEFORE, AFTER);
  writeFileSync(path, "theirs\n");
  expect([await writing, readFileSync(path, "utf8")]).toEqual(["changed", "theirs\n"]);
});

test.each([0, 4096])("a save that has written only %i bytes is waited for", async (written) => {
  const rest = "line\n".repeat(2000);
  const [before, after, theirs] = ["a\n", "mine\n", "a\n"].map((top) => Buffer.from(top + rest));
  const path = join(scratch({ file: before }), "file");
  const [descriptor, { ino }] = [openSync(path, "r+"), statSync(path)];
  const writing = checkedWrite(path, before, after);
  while (statSync(path).ino === ino) await tick();
  ftruncateSync(descriptor, written);
  await sleep(400);
  writeSync(descriptor, `${theirs}theirs\n`, 0);
  closeSync(descriptor);
  expect([await writing, readFileSync(path, "utf8")]).toEqual(["written", `${after}theirs\n`]);
});
