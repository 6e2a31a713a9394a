import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJsonc, patchJsonc } from "../../src/settings/jsonc.js";
import { Settings } from "../../src/settings/settings.js";
import { withChange } from "../../src/settings/tree.js";
import { cli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { fileWith, saved } from "./support.js";

test("reading creates nothing, and the first save makes one private file with a version", async () => {
  const settings = new Settings(fileWith());
  expect(existsSync(dirname(settings.path))).toBe(false);
  await settings.set("api_key", "secret");
  expect(saved(settings)).toEqual({ version: 1, api_key: "secret" });
  expect(statSync(settings.path).mode & 0o777).toBe(0o600);
  expect(readdirSync(dirname(settings.path))).toEqual(["config.json"]);
});

test("a syntax error is named by position, and the file is left alone", async () => {
  const broken = '{\n  "model": "a"\n  "budget": 5000\n}';
  expect(() => new Settings(fileWith(broken))).toThrow("config.json, line 3, column 3: comma expected.");
  const settings = new Settings(fileWith("{}"));
  writeFileSync(settings.path, broken);
  await expect(settings.set("model", "b")).rejects.toThrow("line 3, column 3");
  expect(readFileSync(settings.path, "utf8")).toBe(broken);
});

test("a file that holds no object, or that is a folder, says so", () => {
  expect(() => new Settings(fileWith("[]"))).toThrow("must hold one object");
  expect(() => new Settings(scratch())).toThrow(/Cannot read .*Check that it is a file/);
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16 LE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16 BE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
])("in %s, a save patches one key and keeps comments, commas and line endings", async (_, encode) => {
  const text = '{\r\n\t// Für später\r\n\t"model": "é",\r\n\t"budget": 5000, /* enough */\r\n}\r\n';
  const settings = new Settings(fileWith(encode(text)));
  expect(settings.get("model")).toBe("é");
  await settings.set("budget", 6000);
  expect(readFileSync(settings.path)).toEqual(encode(text.replace("5000", "6000")));
});

test("Notepad's ANSI is read", () => {
  expect(new Settings(fileWith(Buffer.from('{"model": "é"}', "latin1"))).get("model")).toBe("é");
});

test("a save keeps the bytes of a comment in any code page, and takes any new text", async () => {
  const comment = Buffer.from("// \xd6\xd0\xce\xc4 \x81\x80\x93\n", "latin1");
  const settings = new Settings(fileWith(Buffer.concat([comment, Buffer.from("{}")])));
  await settings.set("model", "é-日本-😀");
  expect(readFileSync(settings.path).subarray(0, comment.length)).toEqual(comment);
  expect(new Settings(settings.path).get("model")).toBe("é-日本-😀");
});

test("any run of changes gives the right values and keeps every comment", () => {
  const starts = fc.constantFrom(
    "// one\n{} // two",
    '{"a": 1, /* one */ "a": 2, // two\n}',
    '{\n  // one\n  "a": {"b": "//"}, // two\n  "b": null\n}',
    '{\r\n"b": 1 /* one */, "a": [1,] // two\r\n}',
  );
  const change = fc.record({
    path: fc.array(fc.constantFrom("a", "b"), { minLength: 1, maxLength: 3 }),
    value: fc.constantFrom(undefined, 1, 'x", /*', ["y"]),
  });
  fc.assert(
    fc.property(starts, fc.array(change, { maxLength: 5 }), (start, changes) => {
      const text = changes.reduce(patchJsonc, start);
      expect(parseJsonc(text, "file")).toEqual(changes.reduce(withChange, parseJsonc(start, "file")));
      for (const comment of ["one", "two"]) expect(text).toContain(comment);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("processes that save at once keep each other's changes, and save no key from the environment", async () => {
  const { run, configPath } = cli({ env: { API_KEY: "sk-ant-ambient" } });
  const names = ["a", "b", "c", "d", "e", "f"];
  await Promise.all(names.map((name) => run(["api", `tools.${name}.enabled`, "true"])));
  const tools = Object.fromEntries(names.map((name) => [name, { enabled: true }]));
  expect(saved({ path: configPath })).toEqual({ version: 1, tools });
});

test("a lock left by a killed process is taken over", async () => {
  const settings = new Settings(fileWith("{}"));
  mkdirSync(`${settings.path}.lock`);
  utimesSync(`${settings.path}.lock`, 0, 0);
  await settings.set("model", "m");
  expect(saved(settings)).toEqual({ model: "m" });
});

test.each([[{ "dotfile.json": "{}" }], [{}]])("a link stays a link, with the files %j", async (files) => {
  const root = scratch(files);
  symlinkSync("dotfile.json", join(root, "config.json"));
  await new Settings(join(root, "config.json")).set("model", "m");
  expect(lstatSync(join(root, "config.json")).isSymbolicLink()).toBe(true);
  expect(new Settings(join(root, "dotfile.json")).get("model")).toBe("m");
});

test("a save that fails says so, and changes nothing", async () => {
  const settings = new Settings(join(scratch({ file: "" }), "file/config.json"));
  await expect(settings.set("model", "m")).rejects.toThrow(/Cannot save .*can be written to/);
  expect(settings.get("model")).toBeUndefined();
});
