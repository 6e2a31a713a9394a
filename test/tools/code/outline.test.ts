import { expect, test } from "vitest";
import { symbolRange } from "../../../tools/syntax/symbol-range.js";
import { project } from "./support.js";

const PYTHON =
  "LIMIT = 3\n\nclass A:\n    @property\n    def x(self):\n        return 1\n\n    @x.setter\n    def x(self, v): ...\n\n    def run(self): ...\n\nif LIMIT:\n    class B:\n        def run(self): ...\n";

test.each([
  [
    "a.py",
    PYTHON,
    "variable LIMIT 1-1|class A 3-11|  def A.x#1 4-6|  def A.x#2 8-9|  def A.run 11-11|class B 14-15|  def B.run 15-15",
  ],
  [
    "a.js",
    "/** Doc */\nexport const f = () => {};\nA.prototype.g = function () {};\nexport default class {\n  #p = 1;\n}\n",
    "function f 1-2|function A.prototype.g 3-3|class default 4-6|  field default.#p 5-5",
  ],
  [
    "a.tsx",
    "namespace N {\n  export class A {\n    @dec()\n    m() { return <b />; }\n  }\n}\ntype T = 1;\n",
    "namespace N 1-6|  class N.A 2-5|    method N.A.m 3-4|type T 7-7",
  ],
  [
    "a.go",
    "package p\n\n// S is.\ntype S[T any] struct{}\n\nfunc (s *S[T]) M() {}\nconst (\n\tA = 1\n)\n",
    "type S 3-4|func S.M 6-6|const A 8-8",
  ],
  [
    "a.rs",
    "/// Doc\n#[derive(Debug)]\nstruct S;\nimpl<'a> fmt::Display for S<'a> {\n    fn fmt() {}\n}\n",
    "struct S 1-3|impl Display for S 4-6|  fn S.fmt 5-5",
  ],
  [
    "A.java",
    "enum A {\n  X;\n  int n;\n  A() {}\n  void m() {}\n  void m(int i) {}\n}\n",
    "enum A 1-7|  field A.n 3-3|  method A.A 4-4|  method A.m#1 5-5|  method A.m#2 6-6",
  ],
])("outlines %s with line ranges", async (name, code, rows) => {
  expect((await project(name, code).use("outline")).text).toContain(`\`\`\`\n${rows.replaceAll("|", "\n")}\n\`\`\``);
});

test("a long outline keeps every class and leaves out members", async () => {
  const methods = Array.from({ length: 3000 }, (_, index) => `    def method_${index}(self): ...\n`).join("");
  const { use } = project("a.py", `class First:\n${methods}class Last:\n    def only(self): ...\n`);
  const { text } = await use("outline");
  expect(text).toContain("class Last 3002-3003");
  expect(text).toMatch(/\d+ symbols are left out/);
  expect((await use("outline", { symbol: "Last" })).text).toContain("def Last.only");
});

test("says when the file is missing, in another language, or does not parse", async () => {
  expect((await project("a.py", undefined).use("outline")).text).toContain("does not exist");
  expect((await project("a.rb", "def a; end").use("outline")).text).toContain("only in Python");
  expect((await project("a.js", "let a;\nlet = = ;\n").use("outline")).text).toContain("Line 2 does not parse");
});

test("a secret file is not outlined without approval", async () => {
  const { use } = project("keys.py", "TOKEN = 1\n", { permissions: { secrets: ["keys.py"] } });
  expect((await use("outline")).status).toBe("refused");
});

test("read_file opens one symbol", async () => {
  const { use, prompt } = project("a.py", PYTHON);
  await use("read_file", { symbol: "A.x" });
  expect(await prompt()).toContain("@x.setter");
  expect(await prompt()).not.toContain("class B");
});

test("a member is found without its class unless that is ambiguous", async () => {
  expect(await symbolRange("a.py", PYTHON, "x")).toEqual({ startLine: 4, endLine: 9 });
  expect(await symbolRange("a.py", PYTHON, "A::x#2")).toEqual({ startLine: 8, endLine: 9 });
  await expect(symbolRange("a.py", PYTHON, "run")).rejects.toThrow("A.run (line 11), B.run (line 15)");
  await expect(symbolRange("a.py", PYTHON, "B.walk")).rejects.toThrow("B.run");
});
