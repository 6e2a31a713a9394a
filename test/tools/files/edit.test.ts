import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { replace } from "../../../tools/files/edit/replace.js";
import { edit, numbered, project } from "./support.js";

describe("exact matches", () => {
  test("the outcome says where, and the details carry the diff", async () => {
    const { after, text, details } = await edit("a\nb - c\n", { old_text: "b - c", new_text: "b + c" });
    expect(after).toBe("a\nb + c\n");
    expect(text).toBe("Changed a.txt (+1 -1, from line 2).");
    expect(details.change.diff).toBe("--- a/a.txt\n+++ b/a.txt\n@@ -1,2 +1,2 @@\n a\n-b - c\n+b + c\n");
  });

  test.each(["$&", "$$", "$1 $` $'", "a < b && c", "&amp;", '["x"]', "007"])(
    "%s is written literally",
    async (next) => {
      expect((await edit("x old y\n", { old_text: "old", new_text: next })).after).toBe(`x ${next} y\n`);
    },
  );

  test("an exact match wins over loose ones", async () => {
    expect((await edit("a  b\na b\na\tb\n", { old_text: "a b", new_text: "c" })).after).toBe("a  b\nc\na\tb\n");
  });

  test("an empty new text deletes", async () => {
    expect((await edit("a\nb\nc\n", { old_text: "b\n", new_text: "" })).after).toBe("a\nc\n");
  });

  test.each([
    [2, "x\ny\nx\n"],
    ["all", "y\ny\ny\n"],
  ])("occurrence %s picks among several", async (occurrence, expected) => {
    expect((await edit("x\nx\nx\n", { old_text: "x", new_text: "y", occurrence })).after).toBe(expected);
  });

  test("several edits apply in order", async () => {
    const { after } = await edit("a\nb\n", { old_text: ["a", "b", "B"], new_text: ["A", "B", "C"] });
    expect(after).toBe("A\nC\n");
  });

  test.each([
    [2, "A\nx\ny\n"],
    [["all", 1], "A\ny\nx\n"],
  ])("with several edits, occurrence %j goes to the edits that it fits", async (occurrence, expected) => {
    const { after } = await edit("a\nx\nx\n", { old_text: ["a", "x"], new_text: ["A", "y"], occurrence });
    expect(after).toBe(expected);
  });

  test("an edit that changes nothing says so, and does not fail", async () => {
    const result = await edit("a\n", { old_text: "a", new_text: "a" });
    expect(result).toMatchObject({ status: "ok", text: "No change: a.txt already has this text." });
  });

  test("an empty old text creates a file", async () => {
    const { use, text } = project();
    await use("edit_file", { name: "new.txt", old_text: "", new_text: "hello\n" });
    expect(text("new.txt")).toBe("hello\n");
  });
});

describe("loose matches", () => {
  test.each([
    [
      "spaces for tabs",
      "func f() {\n\tif a {\n\t\tb()\n\t}\n}\n",
      "    if a {\n        b()\n    }",
      "    if a {\n        if c {\n            b()\n        }\n    }",
      "func f() {\n\tif a {\n\t\tif c {\n\t\t\tb()\n\t\t}\n\t}\n}\n",
    ],
    ["tabs for spaces", "f:\n  a\n", "\ta\n", "\tif b:\n\t\ta\n", "f:\n  if b:\n    a\n"],
    [
      "no indentation",
      "c:\n    def f():\n        a\n",
      "def f():\n    a",
      "def f():\n    b\n    c",
      "c:\n    def f():\n        b\n        c\n",
    ],
    [
      "four spaces for two",
      "a:\n  b:\n    c\n",
      "    b:\n        c",
      "    b:\n        c:\n            d",
      "a:\n  b:\n    c:\n      d\n",
    ],
    ["a shallower new line", "a:\n\tb:\n\t\tc\n", "        c\n", "        c\n    d\n", "a:\n\tb:\n\t\tc\n\td\n"],
    ["trailing spaces in the file", "a  \nb\t\nc\n", "a\nb\nc", "a\nB\nc", "a  \nB\nc\n"],
    ["a first line quoted from its text", "f:\n    a \n    b\n", "a\n    b", "A\n    B", "f:\n    A\n    B\n"],
    ["spacing inside a line", "let  x =\t1; // one\n", "x = 1;", "x = 2;", "let  x = 2; // one\n"],
    ["parts of two lines", "x = f(a,\n\t\tb) + 1\n", "f(a,\n    b)", "g(a,\n    c)", "x = g(a,\n\t\tc) + 1\n"],
    ["a no-break space in the file", "a\u00a0b\n", "a b", "c", "c\n"],
    ["a missing final newline", "a\nb", "b\n", "c\n", "a\nc"],
    ["lines to delete", "a\n\tb\nc\n", "    b\n", "", "a\nc\n"],
    ["numbers from grep", "a\n  b\n  c\n", "2:  b\n3:  c", "  b\n  C", "a\n  b\n  C\n"],
    ["numbers with a gap", "a\n  b\n  c\n", "2:   b\n3:   c", "  B\n  C", "a\n  B\n  C\n"],
    ["numbers from cat -n in both texts", "a\n\tb\n", "     1\ta\n     2\t\tb", "     1\ta\n     2\t\tB", "a\n\tB\n"],
    ["numbers with bars", "a\n\nb\n", "1 | a\n2 |\n3 | b\n", "1 | A\n2 |\n3 | b\n", "A\n\nb\n"],
    ["numbers, and new text that starts with a figure", "a\n", "1: a", "404: gone", "404: gone\n"],
  ])("%s", async (_, before, old_text, new_text, expected) => {
    const { after, text } = await edit(before, { old_text, new_text });
    expect(after).toBe(expected);
    expect(text).toContain("matched but for spacing");
  });

  test("any block is found in any indentation, and only the edited line changes", () => {
    const units = fc.constantFrom("\t", "  ", "    ");
    const depths = fc.array(fc.nat(4), { minLength: 3, maxLength: 12 });
    const property = fc.property(depths, units, units, fc.nat(), (depths, own, quoted, pick) => {
      const target = pick % depths.length;
      const render = (unit, word) =>
        depths.map((depth, index) => `${unit.repeat(depth + 1)}${index === target ? word : `s${index}`};\n`).join("");
      const { text } = replace(
        `top\n${render(own, "old")}`,
        { old: render(quoted, "old"), next: render(quoted, "new") },
        1000,
      );
      expect(text).toBe(`top\n${render(own, "new")}`);
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

describe("a diff", () => {
  test.each([
    ["of - and + lines", "import numpy\nx\n", "-import numpy\n+import scipy", "import scipy\nx\n"],
    ["with groups far apart", "a\nb\nc\n", "-a\n+A\n-c\n+C\n", "A\nb\nC\n"],
    ["with groups that are unique only together", "}\na\n}\n", "-a\n+A\n-}\n+})\n", "}\nA\n})\n"],
    ["with context", "a\nx\nb\nx\n", " b\n-x\n+y\n", "a\nx\nb\ny\n"],
    ["that only adds", "a\n\nb\n", " a\n\n+new\n b\n", "a\n\nnew\nb\n"],
    [
      "with git's headers",
      "a\nb\nc\n",
      "--- a/a.txt\n+++ b/a.txt\n@@ -9 +9 @@\n-a\n+A\n@@ -3 +3 @@\n-c\n+C\n",
      "A\nb\nC\n",
    ],
    ["that matches whole lines only", "max = 1\nx = 1\n", "-x = 1\n+x = 2", "max = 1\nx = 2\n"],
    ["with line numbers and other indentation", "f:\n\ta\n", "-2:    a\n+    b", "f:\n\tb\n"],
  ])("%s", async (_, before, diff, expected) => {
    expect((await edit(before, { diff })).after).toBe(expected);
  });
});

describe("refusals leave the file alone", () => {
  test.each([
    [
      "two matches",
      "x = 1\ny\nx = 2\n",
      { old_text: "x =", new_text: "z" },
      /2 times, at lines 1, 3.*\n1: x = 1\n3: x = 2/,
    ],
    ["overlapping matches", "aaa\n", { old_text: "aa", new_text: "b" }, /2 times/],
    ["two loose matches", "\ta\n\ta\n", { old_text: "  a", new_text: "b", occurrence: "all" }, /nowhere exactly/],
    ["a loose match inside a word", "\tx = 10\n", { old_text: "  x = 1", new_text: "y" }, /not in it/],
    ["too high an occurrence", "x\nx\n", { old_text: "x", new_text: "y", occurrence: 3 }, /only 2 times/],
    ["one bad edit of two", "a\nb\n", { old_text: ["a", "zzz"], new_text: ["A", "Z"] }, /all 2 edits again. Edit 2/],
    ["a missing new text", "a\n", { old_text: "a" }, /one new_text for each/],
    ["an empty old text", "a\n", { old_text: "", new_text: "b" }, /no old text/],
    ["a blank old text", "a\n", { old_text: "  ", new_text: "b" }, /not in it/],
    ["both forms", "a\n", { old_text: "a", new_text: "b", diff: "-a" }, /not both/],
    ["an unmarked line in a diff", "a\n", { diff: "-a\nb" }, /does not: b/],
    ["a diff with no place", "a\n", { diff: "+b" }, /no old text/],
    [
      "an edit that was made before",
      "return total + 1;\n",
      { old_text: "return sum;", new_text: "return total + 1;" },
      /done already/,
    ],
  ])("%s", async (_, before, args, message) => {
    const { status, text, after } = await edit(before, args);
    expect({ status, after }).toEqual({ status: "failed", after: before });
    expect(text).toMatch(message);
  });

  test("a miss shows the nearest block as it stands", async () => {
    const before = `${numbered(50)}function total(items) {\n\treturn items.length;\n}\n${numbered(50, 51)}`;
    const { text } = await edit(before, { old_text: "function total(list) {\n  return list.length;\n}", new_text: "" });
    expect(text).toContain("lines 49-55");
    expect(text).toContain("line 50\nfunction total(items) {\n\treturn items.length;\n}\nline 51");
  });
});

test.each([
  ["NFD", "NFC"],
  ["NFC", "NFD"],
])("accents in %s are matched by %s, and the others keep their form", async (inFile, quoted) => {
  const { after } = await edit("Zürich, Köln\n".normalize(inFile), {
    old_text: "Köln".normalize(quoted),
    new_text: "Bonn",
  });
  expect(after).toBe("Zürich, Bonn\n".normalize(inFile));
});

test.each([
  ["  x = 1\n", "  x = 1\n  y = 2\n", "    x = 1\n    y = 2\n"],
  ["  x = 1", "  if a:\n    x = 1\n  y = 2", "    if a:\n        x = 1\n    y = 2\n"],
  ["  x = 1", "  x = 1\n    y = 2", "    x = 1\n    y = 2\n"],
])("lines added beside %j, quoted with too little indentation, get the file's (%#)", async (old, next, body) => {
  const { after } = await edit("def f():\n    x = 1\n    return\n", { old_text: old, new_text: next });
  expect(after).toBe(`def f():\n${body}    return\n`);
});

test("a match does not part a letter from its accent", async () => {
  const args = { old_text: "cafe", new_text: "bar", occurrence: "all" };
  expect((await edit("cafe\u0301 cafe\n", args)).after).toBe("cafe\u0301 bar\n");
  expect((await edit("cafe\u0301\n", args)).after).toBe("cafe\u0301\n");
});

test.each(["\r", "\u2028"])("only LF ends a line of a diff, and not %j", async (character) => {
  expect((await edit("a\n", { diff: `-a\n+b${character}@@c\n` })).after).toBe(`b${character}@@c\n`);
});
