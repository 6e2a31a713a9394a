import { expect, test } from "vitest";
import { newSyntaxErrors } from "../../../tools/syntax/syntax-report.js";
import { project } from "../code/support.js";

test.each([
  ["a.py", "x = 1\ny = (2\n"],
  ["a.js", "let x;\nlet y = (2;\n"],
  ["a.ts", "let x;\nlet y: = 2;\n"],
  ["a.go", "package p\nfunc f( {}\n"],
  ["a.rs", "fn a() {}\nfn b() { let = ; }\n"],
  ["A.java", "class A {\n  int x = 1\n}\n"],
])("writing a broken %s reports the line in the same step", async (name, content) => {
  const { use, read } = project(name, undefined);
  expect((await use("set_file", { content })).text).toMatch(/syntax error.*line 2,/s);
  expect(read()).toBe(content);
});

test.each([
  ["def f():\nreturn 1\n", "line 1, no indented block"],
  ["def f():\n    a = 1\n      b = 2\n", "line 3, wrong indentation"],
  ["def f():\n    a = 1\n  b = 2\n", "line 3, wrong indentation"],
  ["a = 1\n  b = 2\n", "line 2, wrong indentation"],
  ["class A:\n    @d\n        def f(): ...\n", "line 3"],
])("Python's indentation is checked: %j", async (code, report) => {
  expect(await newSyntaxErrors("a.py", "", code)).toContain(report);
});

test.each([
  "if a: b; c\nelse: d\n",
  "x = (1 if a\n     else 2)\n",
  "def f():\n# c\n    a = 1; \\\n  b = 2\n",
  "a = 1\n\fb = 2\n",
  "if a: b = (1,\n  2); c = 1\n",
])("valid Python passes: %j", async (code) => expect(await newSyntaxErrors("a.py", "", code)).toBeUndefined());

test("an old error is not reported when its line moves, but a new one beside it is", async () => {
  const before = "let a = (1;\nlet b = 2;\n";
  expect(await newSyntaxErrors("a.js", before, `// note\n${before}`)).toBeUndefined();
  expect(await newSyntaxErrors("a.js", before, "let a = (1);\nlet b = (2;\n")).toContain("line 2");
});

test("other kinds of file are not judged", async () => {
  expect(await newSyntaxErrors("notes.md", "", "((( ")).toBeUndefined();
});

test.each(["", " "])("a character outside the basic plane parses wherever it falls", async (shift) => {
  expect(await newSyntaxErrors("a.py", "", `x =${shift}${"𐲝".repeat(6000)}\n`)).toBeUndefined();
});
