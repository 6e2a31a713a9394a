import { expect, test } from "vitest";
import { project } from "./support.js";

// biome-ignore format: a table
test.each([
  ["goes below a shebang and a docstring", "a.py", '#!/bin/python\n"""Doc."""\n\nx = 1\n', { add: "import os" }, '#!/bin/python\n"""Doc."""\n\nimport os\n\nx = 1\n'],
  ["goes above the first symbol's comment", "a.ts", "// Licence\n\n/** Doc */\nlet x;\n", { add: 'import a from "a";' }, '// Licence\n\nimport a from "a";\n\n/** Doc */\nlet x;\n'],
  ["goes below the package", "A.java", "package p;\n\nclass A {}\n", { add: ["import a.B;", "import a.B;"] }, "package p;\n\nimport a.B;\n\nclass A {}\n"],
  ["goes below inner attributes", "a.rs", "//! Doc\n#![a]\n\nfn f() {}\n", { add: "use a::b;" }, "//! Doc\n#![a]\n\nuse a::b;\n\nfn f() {}\n"],
  ["puts __future__ first", "a.py", "import os\n", { add: "from __future__ import annotations" }, "from __future__ import annotations\nimport os\n"],
  ["joins the first imports, not a late one", "a.py", "import a  # why\nx = 1\nimport z\n", { add: "import b" }, "import a  # why\nimport b\nx = 1\nimport z\n"],
  ["keeps a library above relative imports", "a.py", "import os\n\nfrom . import a\n", { add: ["import math", "from .b import c"] }, "import os\nimport math\n\nfrom . import a\nfrom .b import c\n"],
  ["keeps a package above the project's modules", "a.js", 'import a from "a";\nimport b from "./b";\n', { add: 'import c from "c";' }, 'import a from "a";\nimport c from "c";\nimport b from "./b";\n'],
  ["keeps a crate above the project's modules", "a.rs", "use std::fs;\n\nuse crate::a;\n", { add: "use log::info;" }, "use std::fs;\nuse log::info;\n\nuse crate::a;\n"],
  ["keeps a class above static imports", "A.java", "import a.B;\n\nimport static a.C.d;\n", { add: "import a.E;" }, "import a.B;\nimport a.E;\n\nimport static a.C.d;\n"],
  ["adds only the names that are new", "a.py", "from m import a, c\n", { add: "from m import (\n  a,\n  b,\n)" }, "from m import a, b, c\n"],
  ["sees a duplicate through quotes and spacing", "a.js", "import {a} from 'm'\n", { add: 'import { a } from "m";' }, "import {a} from 'm'\n"],
  ["sees a duplicate through Rust's braces", "a.rs", "use a::{b::{self, c}};\n", { add: "use a::b;\nuse a::b::c;" }, "use a::{b::{self, c}};\n"],
  ["joins a list of one name a line", "a.ts", 'import {\n  a, // why\n  b // too\n} from "m";\n', { add: 'import { c } from "m"' }, 'import {\n  a, // why\n  b, // too\n  c\n} from "m";\n'],
  ["joins Rust's braces", "a.rs", "use a::{b, d};\n", { add: "use a::c;" }, "use a::{b, c, d};\n"],
  ["keeps a value out of a type import", "a.ts", 'import type { T } from "m";\n', { add: 'import { v } from "m";' }, 'import type { T } from "m";\nimport { v } from "m";\n'],
  ["sorts into Go's block", "a.go", 'package p\n\nimport (\n\t"fmt"\n\n\t"x.org/y"\n)\n', { add: 'import (\n"os"\n"bytes"\n)' }, 'package p\n\nimport (\n\t"bytes"\n\t"fmt"\n\t"os"\n\n\t"x.org/y"\n)\n'],
  ["follows a lone Go import", "a.go", 'package p\n\nimport "fmt"\n', { add: 'import "os"' }, 'package p\n\nimport "fmt"\nimport "os"\n'],
  ["removes one name of several", "a.py", "import a, b\nfrom m import x, y, z\n", { remove: ["import b", "from m import x, z"] }, "import a\nfrom m import y\n"],
  ["removes a name after a backslash", "a.py", "from m import a, \\\n    b\nx = 1\n", { remove: "from m import b" }, "from m import a\nx = 1\n"],
  ["adds a name after a backslash", "a.py", "from m import a, \\\n    b\n", { add: "from m import c" }, "from m import a, \\\n    b, c\n"],
  ["removes a name before the closing bracket", "a.py", "from m import (a,\n               b)\n", { remove: "from m import b" }, "from m import (a)\n"],
  ["leaves a comment with its import", "a.go", 'package p\nimport (\n\t// why\n\t"os"\n)\n', { add: 'import "fmt"' }, 'package p\nimport (\n\t"fmt"\n\t// why\n\t"os"\n)\n'],
  ["removes braces left empty", "a.js", 'import D, { a } from "m";\n', { remove: 'import { a } from "m"' }, 'import D from "m";\n'],
  ["removes a whole statement", "A.java", "package p;\n\nimport a.B;\n\nclass A {}\n", { remove: "import a.B" }, "package p;\n\nclass A {}\n"],
  ["removes a line of Go's block", "a.go", 'package p\n\nimport (\n\t"fmt"\n\t"os"\n)\n', { remove: 'import "os"' }, 'package p\n\nimport (\n\t"fmt"\n)\n'],
  ["removes a Rust import with its attribute", "a.rs", "#[cfg(test)]\nuse a::b;\nfn f() {}\n", { remove: "#[cfg(test)] use a::b;" }, "fn f() {}\n"],
  ["replaces in the same place", "a.py", "import a\nfrom old import x\nimport z\n", { remove: "from old import x", add: "from new import x" }, "import a\nfrom new import x\nimport z\n"],
  ["turns a type import into a value import", "a.ts", 'import { type A, b } from "m";\n', { remove: 'import type { A } from "m"', add: 'import { A } from "m"' }, 'import { A, b } from "m";\n'],
  ["puts a require below the directive", "a.cjs", "'use strict';\n\nf();\n", { add: "const a = require('a');" }, "'use strict';\n\nconst a = require('a');\n\nf();\n"],
  ["sees a duplicate require through keyword and quotes", "a.js", "var a = require('a').b\nrequire('c')\n", { add: 'const a = require("a").b;\nrequire("c");' }, "var a = require('a').b\nrequire('c')\n"],
  ["joins the names of a require", "a.js", "const { a, d: e } = require('m');\n", { add: "const { a, c, d:e } = require('m');" }, "const { a, c, d: e } = require('m');\n"],
  ["does not join a require that has a rest", "a.js", "const { a, ...z } = require('m');\n", { add: "const { b } = require('m');" }, "const { a, ...z } = require('m');\nconst { b } = require('m');\n"],
  ["puts a require below the line that makes it", "a.mjs", 'import m from "module";\nconst require = m.createRequire(x);\nconst a = require("a");\n', { add: 'const b = require("b");' }, 'import m from "module";\nconst require = m.createRequire(x);\nconst a = require("a");\nconst b = require("b");\n'],
  ["removes a name of a require, and a whole one", "a.js", "const { a, b } = require('m');\nconst c = require('c');\n", { remove: ["const { a } = require('m')", "const c = require('c')"] }, "const { b } = require('m');\n"],
  ["removes the first of several requires", "a.js", "var a = require('a'),\n    b = require('b');\n", { remove: "var a = require('a')" }, "var b = require('b');\n"],
  ["removes the last of several requires", "a.js", "var a = require('a'),\n    b = require('b');\n", { remove: "var b = require('b')" }, "var a = require('a');\n"],
  ["leaves no comma to take in the next line", "a.js", "var a = require('a'),\n    b = require('b')\nx = 1\n", { remove: "var b = require('b')" }, "var a = require('a')\nx = 1\n"],
  ["turns a require into an import", "a.js", "const a = require('a');\n\nf();\n", { remove: "const a = require('a');", add: "import a from 'a';" }, "import a from 'a';\n\nf();\n"],
])("%s", async (_, name, before, args, after) => {
  const { use, read } = project(name, before);
  expect(await use("edit_imports", args)).toMatchObject({ status: "ok" });
  expect(read()).toBe(after);
});

test.each([
  ["other code", { add: "import os\nos.remove('x')" }, "is not an import"],
  ["half a statement", { add: "from m import" }, "from os import path"],
  ["a name that another import gives", { add: "from n import a" }, "already comes from `from m import a`"],
  ["the removal of what is not there", { add: "import os", remove: "import sys" }, "from m import a"],
  ["a call with nothing to do", {}, "at least one"],
])("refuses %s and changes nothing", async (_, args, message) => {
  const { use, read } = project("a.py", "from m import a\n");
  expect(await use("edit_imports", args)).toMatchObject({ status: "failed", text: expect.stringContaining(message) });
  expect(read()).toBe("from m import a\n");
});

test.each([
  ["an import statement", "import b from 'b';", 'such as `const { join } = require("node:path");`'],
  ["a name that another require gives", "const { x: a } = require('b');", 'comes from `const a = require("a");`'],
  ["a declaration of something else too", "const b = require('b'), c = 1;", "is not an import"],
])("a .cjs file refuses %s", async (_, add, message) => {
  const { use } = project("a.cjs", "const a = require('a');\n");
  expect(await use("edit_imports", { add })).toMatchObject({
    status: "failed",
    text: expect.stringContaining(message),
  });
});

test("says when a file comes to mix import and require", async () => {
  const { use } = project("a.js", "const a = require('a');\n");
  expect((await use("edit_imports", { add: "const b = require('b');" })).text).not.toContain("both");
  expect((await use("edit_imports", { add: "import c from 'c';" })).text).toContain("both import and require");
});
