import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { project } from "./support.js";

type Case = [behaviour: string, name: string, before: string, symbol: string, content: string, after: string];

async function check(...[, name, before, symbol, content, after]: Case) {
  const { use, read } = project(name, before);
  expect(await use("edit_symbol", { symbol, content })).toMatchObject({ status: "ok" });
  expect(read()).toBe(after);
}

describe("replacing", () => {
  // biome-ignore format: a table
  test.each<Case>([
    ["indents a method and keeps the comments around it", "a.py", "class A:\n    # why\n    def m(self):\n        return 1\n\n    # next\n    x = 1\n", "A.m", "def m(self):\n    return '$&'\n", "class A:\n    # why\n    def m(self):\n        return '$&'\n\n    # next\n    x = 1\n"],
    ["moves a docstring but not the inside of other strings", "a.py", "class A:\n    def m(self): ...\n", "A.m", 'def m(self):\n    """Doc\n    more."""\n    return """a\nb"""', 'class A:\n    def m(self):\n        """Doc\n        more."""\n        return """a\nb"""\n'],
    ["leaves a template literal as it is", "a.js", "class A {\n  m() {}\n}\n", "A.m", "m() {\n  return `a\n b`;\n}", "class A {\n  m() {\n    return `a\n b`;\n  }\n}\n"],
    ["turns spaces into the file's tabs", "a.go", "package p\n\nfunc (s *S) M() {\n\ta()\n}\n", "(*S).M", "func (s *S) M() {\n    if a {\n        b()\n    }\n}", "package p\n\nfunc (s *S) M() {\n\tif a {\n\t\tb()\n\t}\n}\n"],
    ["turns four spaces into the file's two", "a.ts", "class A {\n  m() {\n    a();\n  }\n}\n", "A.m", "    m() {\n        b();\n    }", "class A {\n  m() {\n    b();\n  }\n}\n"],
    ["understands a first line that lost its indentation", "a.py", "class A:\n    def m(self): ...\n", "A.m", "@d\n    def m(self):\n        b()", "class A:\n    @d\n    def m(self):\n        b()\n"],
    ["does not take a closing dict for a closing brace", "a.py", "class A:\n    def m(self): ...\n", "A.m", "def m(self):\n    return {\n    }", "class A:\n    def m(self):\n        return {\n        }\n"],
    ["learns no indentation from a string", "a.go", "package p\nfunc F() {\n\ta(`\nx {\n  y {\n    z`)\n}\n", "F", "func F() {\n\tb()\n}", "package p\nfunc F() {\n\tb()\n}\n"],
    ["keeps a doc comment when the new code has none", "a.rs", "/// Doc\nfn f() {}\n", "f", "fn f(a: u8) {}", "/// Doc\nfn f(a: u8) {}\n"],
    ["replaces a doc comment with a new one", "A.java", "class A {\n  // section\n  /** Old */\n  void m() {}\n}\n", "A.m", "/** New */\nvoid m() {}", "class A {\n  // section\n  /** New */\n  void m() {}\n}\n"],
    ["replaces Go's doc comment whatever it starts with", "a.go", "package p\n\n// Old.\nfunc F() {}\n", "F", "// New.\nfunc F() {}", "package p\n\n// New.\nfunc F() {}\n"],
    ["does not double a comment that is repeated", "a.py", "# why\ndef f(): ...\n", "f", "# why\ndef f(a): ...", "# why\ndef f(a): ...\n"],
    ["picks an overload by number", "A.java", "class A {\n  void m() {}\n  void m(int a) {}\n}\n", "A.m#2", "void m(long a) {}", "class A {\n  void m() {}\n  void m(long a) {}\n}\n"],
    ["counts characters outside the basic plane rightly", "a.js", "const s = '😀é';\nfunction f() {} // 😀", "f", "function g() {}", "const s = '😀é';\nfunction g() {} // 😀"],
    ["keeps CRLF and a byte-order mark", "a.py", "\uFEFFdef f():\r\n    a()\r\n", "f", "def f():\n    a()\n    b()", "\uFEFFdef f():\r\n    a()\r\n    b()\r\n"],
  ])("%s", check);
});

describe("adding", () => {
  // biome-ignore format: a table
  test.each<Case>([
    ["puts a method last in its class", "a.py", "class A:\n  def m(self):\n    a()\n\nx = 1\n", "A.n", "def n(self):\n    b()", "class A:\n  def m(self):\n    a()\n\n  def n(self):\n    b()\n\nx = 1\n"],
    ["takes the place of a lone pass", "a.py", "class A: pass\n", "A.n", "def n(self): ...", "class A:\n    def n(self): ...\n"],
    ["stays above the main guard", "a.py", "def f(): ...\n\n\nif __name__ == '__main__':\n    g()\n", "g", "def g(): ...", "def f(): ...\n\n\ndef g(): ...\n\n\nif __name__ == '__main__':\n    g()\n"],
    ["opens an empty class", "a.ts", "export class A {}\n", "A.n", "n() {}", "export class A {\n  n() {}\n}\n"],
    ["puts a Go method after its type's others", "a.go", "package p\n\nfunc (s S) A() {}\n\nfunc z() {}\n", "S.B", "func (s S) B() {}", "package p\n\nfunc (s S) A() {}\n\nfunc (s S) B() {}\n\nfunc z() {}\n"],
    ["prefers a Rust type's own impl", "a.rs", "impl T for S {}\nimpl S {\n    fn a() {}\n}\n", "S::b", "fn b() {}", "impl T for S {}\nimpl S {\n    fn a() {}\n\n    fn b() {}\n}\n"],
    ["falls back on a Rust type's only impl", "a.rs", "impl T for S {}\n", "S.b", "fn b() {}", "impl T for S {\n    fn b() {}\n}\n"],
    ["adds a Rust type's own impl beside a trait's", "a.rs", "impl T for S {}\n", "impl S", "impl S {}", "impl T for S {}\n\nimpl S {}\n"],
    ["ends a Java enum's constants first", "E.java", "enum E {\n  A, B // last\n}\n", "E.m", "void m() {}", "enum E {\n  A, B; // last\n\n  void m() {}\n}\n"],
    ["does not end them twice", "E.java", "enum E {\n  A;\n}\n", "E.m", "void m() {}", "enum E {\n  A;\n\n  void m() {}\n}\n"],
    ["gives Go tabs in a file that shows none", "a.go", "package p\n", "F", "func F() {\n    a()\n}", "package p\n\nfunc F() {\n\ta()\n}\n"],
    ["puts an overload beside the others", "A.java", "class A {\n  void m() {}\n\n  int z;\n}\n", "A.m#2", "void m(int a) {}", "class A {\n  void m() {}\n\n  void m(int a) {}\n\n  int z;\n}\n"],
  ])("%s", check);

  test("creates a missing file", async () => {
    const { use, read } = project("new/a.py", undefined);
    await use("edit_symbol", { symbol: "f", content: "def f(): ..." });
    expect(read()).toBe("def f(): ...\n");
  });
});

describe("removing", () => {
  // biome-ignore format: a table
  test.each<Case>([
    ["leaves one gap", "a.py", "def a(): ...\n\n\n@d\ndef b(): ...\n\n\ndef c(): ...\n", "b", "", "def a(): ...\n\n\ndef c(): ...\n"],
    ["leaves pass in an emptied class", "a.py", "class A:\n    def m(self): ...\n", "A.m", "", "class A:\n    pass\n"],
    ["takes the doc comment and attributes, and no other comment", "a.rs", "// keep\n/// Doc\n#[inline]\nfn a() {}\nfn b() {}\n", "a", "\n", "// keep\nfn b() {}\n"],
    ["takes a member's comma", "a.ts", "interface I {\n  a: 1,\n  b: 2,\n}\n", "I.a", "", "interface I {\n  b: 2,\n}\n"],
    ["leaves no gap at the end of a class", "a.ts", "class A {\n  a() {}\n\n  @d()\n  b = 1;\n}\n", "A.b", "", "class A {\n  a() {}\n}\n"],
  ])("%s", check);
});

// biome-ignore format: a table
test.each([
  ["broken syntax", "a.js", "function f() {}\n", "f", "function f() {", "would break the syntax"],
  ["a Python body without indentation", "a.py", "def f(): ...\n", "f", "def f():\nreturn 1", "no indented block"],
  ["a body without its definition", "a.py", "def f(): ...\n", "f", "print(1)", "does not define f"],
  ["a misspelled name", "a.py", "def fetch(): ...\n", "fecth", "def fetch(a): ...", "does not define fecth"],
  ["a method without its class", "a.py", "class A:\n    def m(self): ...\n", "m", "def m(self): 1", "A.m (line 2)"],
  ["an overload without its number", "A.java", "class A { void m() {} void m(int a) {} }", "A.m", "void m() {}", "A.m#1 (line 1), A.m#2"],
  ["a class that is not there", "a.py", "class A: ...\n", "B.m", "def m(self): ...", "no class or impl block is named B"],
  ["a class that is not there, in JavaScript", "a.js", "class A {}\n", "B.m", "m() {}", "no class or impl block is named B"],
  ["the loss of a name declared in the same statement", "a.js", "const a = 1, b = 2;\n", "a", "const a = 3;", "also remove b"],
  ["a second definition of another symbol", "a.py", "def f(): ...\ndef g(): ...\n", "f", "def f(a): ...\ndef g(a): ...", "g (line 2), which would then exist twice"],
  ["the removal of what is not there", "a.go", "package p\nfunc A() {}\n", "B", "", "There is no B"],
  ["a pub method in a trait's impl", "a.rs", "impl T for S {}\n", "S.new", "pub fn new() {}", "the symbol `impl S`"],
  ["another language", "a.c", "int f() {}\n", "f", "int f() { return 1; }", "edit_file"],
])("refuses %s and changes nothing", async (_, name, before, symbol, content, message) => {
  const { use, read } = project(name, before);
  expect(await use("edit_symbol", { symbol, content })).toMatchObject({ status: "failed", text: expect.stringContaining(message) });
  expect(read()).toBe(before);
});

test("tells the model when a decorator was dropped", async () => {
  const { use } = project("a.py", "@cache\ndef f(): ...\n");
  expect((await use("edit_symbol", { symbol: "f", content: "def f(a): ..." })).text).toContain("`@cache`");
});

test.each([
  ["a symbol was renamed", "a.py", "def f(): ...\n", "f", "def g(): ...", "Replaced f with g."],
  ["a method went into a trait's impl", "a.rs", "impl T for S {}\n", "S.b", "fn b() {}", "to `impl T for S`"],
])("tells the model when %s", async (_, name, before, symbol, content, message) => {
  expect((await project(name, before).use("edit_symbol", { symbol, content })).text).toContain(message);
});

test("does not overwrite what the user changed since the model looked", async () => {
  const { use, read, root, replies, agent } = project("a.py", "def f(): ...\n");
  await use("read_file");
  replies.push(() => {
    writeFileSync(join(root, "a.py"), "def f(mine): ...\n");
    return "<edit_symbol><name>a.py</name><symbol>f</symbol><content>def f(a): ...</content></edit_symbol>";
  });
  expect((await agent.respondOnce()).calls[0].status).toBe("failed");
  expect(read()).toBe("def f(mine): ...\n");
});

test("plan mode outlines but does not edit", async () => {
  const { use, read } = project("a.py", "def f(): ...\n", { permissions: { mode: "plan" } });
  expect((await use("outline")).status).toBe("ok");
  expect((await use("edit_symbol", { symbol: "f", content: "" }))?.status).not.toBe("ok");
  expect(read()).toBe("def f(): ...\n");
});
