import { join } from "node:path";
import { expect, test } from "vitest";
import { fileNameOf } from "../../src/batches/task.js";
import { readTasks } from "../../src/batches/task-file.js";
import { scratch } from "../support/scratch.js";

const GOOD = '{"id":"a","task":"Café"}';
const read = (content: string | Uint8Array) => readTasks(join(scratch({ "t.jsonl": content }), "t.jsonl"), "/here");

test("repo and ref have defaults, a number is an id, and a relative repo starts from the file", async () => {
  const folder = scratch({
    "t.jsonl":
      '{"id":7,"task":"x","ref":null}\n\n{"id":"b","task":"y","repo":"sub","ref":"v1"}\n{"id":"c","task":"z","repo":"git@host:a/b.git"}',
  });
  expect(await readTasks(join(folder, "t.jsonl"), "/here")).toEqual([
    { id: "7", task: "x", repo: "/here", ref: "HEAD", line: 1 },
    { id: "b", task: "y", repo: join(folder, "sub"), ref: "v1", line: 3 },
    { id: "c", task: "z", repo: "git@host:a/b.git", ref: "HEAD", line: 4 },
  ]);
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${GOOD}\r\n \r\n`)],
  ["UTF-16", Buffer.from(`\uFEFF${GOOD}\r\n`, "utf16le")],
])("a file with %s is read", async (_, bytes) => {
  expect(await read(bytes)).toMatchObject([{ id: "a", task: "Café" }]);
});

test.each([
  ['{"id":"b","task":"x",}', "JSON"],
  ['["b"]', "not an object"],
  ['{"task":"x"}', '"id" is missing'],
  ['{"id":1.5,"task":"x"}', '"id" must be text or a whole number'],
  [`{"id":"${"b".repeat(201)}","task":"x"}`, '"id" must be shorter'],
  ['{"id":"b","task":" "}', '"task" must be text that is not blank'],
  ['{"id":"b","task":"x","branch":"dev"}', 'no field "branch"'],
  ['{"id":"A","task":"x"}', 'line 1 has the id "a" too'],
  ['{"id":"b","task":"x","ref":"--upload-pack=x"}', '"ref" must be'],
  ['{"id":"b","task":"x","repo":"https://me:hunter2@host/r"}', "credential helper"],
])("%s is named by its line", async (line, problem) => {
  const { message } = await read(`${GOOD}\n\n${line}\n`).catch((error) => error);
  expect(message).toContain("line 3: ");
  expect(message).toContain(problem);
});

test("a legacy code page is refused at its line, not guessed", async () => {
  await expect(read(Buffer.from(`{"id":"b","task":"x"}\n${GOOD}`, "latin1"))).rejects.toThrow(
    "line 2: it is not valid UTF-8",
  );
});

test("an empty or missing file is an error, and a long list of bad lines is cut", async () => {
  await expect(read("\n")).rejects.toThrow("has no tasks");
  await expect(readTasks("/no/such.jsonl", "/")).rejects.toThrow("no such file");
  await expect(read("x\n".repeat(25))).rejects.toThrow("and 15 more lines");
});

test.each([
  ["django__django-11099", "django__django-11099"],
  ["../a/b", "%2E.%2Fa%2Fb"],
  ["50%: a*", "50%25%3A%20a%2A"],
  ["nul", "%6Eul"],
  ["größe", "größe"],
  ["cafe\u0301", "café"],
  ["हिन्दी", "हिन्दी"],
])("the id %s is the file %s", (id, name) => expect(fileNameOf(id)).toBe(name));

test("a JSON array and a folder are each named as such", async () => {
  await expect(read(`[\n${GOOD}\n]`)).rejects.toThrow("is a JSON array");
  await expect(readTasks(scratch(), "/")).rejects.toThrow("is a folder");
});
