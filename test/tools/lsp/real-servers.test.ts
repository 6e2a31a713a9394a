import { dirname, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { call } from "../../support/agent.js";
import { edit, install, installed, project } from "./support.js";

const TYPESCRIPT = {
  files: {
    "tsconfig.json": '{ "compilerOptions": { "strict": true, "module": "preserve" } }',
    "src/math.ts": "export function total(a: number) {\n  return a;\n}\n",
    "src/index.ts": 'export * from "./math";\n',
    "src/cart.ts": 'import { total } from "./index";\r\nconst old: number = "old";\r\nexport const due = total(1);\r\n',
  },
  library: "src/math.ts",
  caller: "src/cart.ts",
  change: ["a: number", "a: number, tax: number"],
  line: 3,
};

const PYTHON = {
  files: {
    "shop/__init__.py": "",
    "shop/sums.py": "def total(a: int):\n    return a\n",
    "shop/cart.py": 'from shop.sums import total\nold: int = "old"\ndue = ("😀", total(1))\n',
  },
  library: "shop/sums.py",
  caller: "shop/cart.py",
  change: ["a: int", "a: int, tax: int"],
  line: 3,
};

const GO = {
  files: {
    "go.mod": "module shop\n\ngo 1.21\n",
    "sums.go": "package shop\n\nfunc total(a int) int {\n\treturn a\n}\n",
    "cart.go": 'package shop\n\nvar old int = "old"\nvar due = total(1)\n',
  },
  library: "sums.go",
  caller: "cart.go",
  change: ["a int", "a int, tax int"],
  line: 4,
  // gopls renames nothing in a package that has errors.
  oldError: ['"old"', "0"],
};

const RUST = {
  files: {
    "Cargo.toml": '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n',
    "src/lib.rs": "pub mod cart;\npub mod sums;\n",
    "src/sums.rs": "pub fn total(a: i32) -> i32 {\n    a\n}\n",
    "src/cart.rs": 'use crate::sums::total;\npub fn old() -> i32 { "old" }\npub fn due() -> i32 { total(1) }\n',
  },
  library: "src/sums.rs",
  caller: "src/cart.rs",
  change: ["a: i32", "a: i32, tax: i32"],
  line: 3,
};

const SERVERS = [
  ["tsc", resolve("node_modules/typescript/bin/tsc"), TYPESCRIPT],
  ["typescript-language-server", installed("typescript-language-server"), TYPESCRIPT],
  ["pyright-langserver", installed("pyright-langserver"), PYTHON],
  ["gopls", installed("gopls"), GO],
  ["rust-analyzer", installed("rust-analyzer"), RUST],
];

describe.for(SERVERS)("%s", ([name, program, { files, library, caller, change, line, oldError }]) => {
  function open({ skip }) {
    skip(!program, `${name} is not installed. See .ci/language-servers.`);
    const made = project({ files, environment: process.env });
    install(made.root, name, program);
    return made;
  }

  test("reports the caller that a change of signature breaks, until it is fixed", async (context) => {
    const { step, status } = open(context);
    await step(edit(library, ...change));
    expect(await status()).toMatch(/New errors.*: 1\. Already there before: 1\./);
    expect(await status()).toContain(`${caller}:${line}: `);
    await step(edit(caller, "total(1)", "total(1, 2)"));
    expect(await status()).toMatch(/No new errors.*Already there before: 1\./);
  });

  test("reports what a deletion breaks, and takes in a file that is made", async (context) => {
    const { step, status } = open(context);
    await step(call("delete_file", { name: library }));
    expect(await status()).toContain("New errors");
    await step(call("set_file", { name: library, content: files[library] }));
    expect(await status()).toContain("No new errors");
  });

  test("finds a definition and its references, and renames it in every file", async (context) => {
    const { step, read, status } = open(context);
    if (oldError) await step(edit(caller, ...oldError));
    const [definition] = await step(call("find_definition", { name: caller, symbol: "total", line }));
    expect(definition.text).toMatch(new RegExp(`${library}:\\d: .*total\\(a`));
    const [references] = await step(call("find_references", { name: library, symbol: "total" }));
    expect(references.text).toMatch(new RegExp(`${caller}:${line}: .*total\\(1\\)`));
    const before = read(caller);
    const [renamed] = await step(call("rename_symbol", { name: library, symbol: "total", to: "amount" }));
    expect(renamed.text).toMatch(/^Renamed total to amount: \d places in 2 files/);
    expect(read(caller)).toBe(before.replaceAll("total", "amount"));
    expect(read(library)).toBe(files[library].replace("total", "amount"));
    expect(await status()).toContain("No new errors");
  });
});

test("a caller is found through a module that exports the function under another name", async () => {
  const files = {
    ...TYPESCRIPT.files,
    "src/index.ts": 'export { total as sum } from "./math";\n',
    "src/cart.ts": 'import { sum } from "./index";\nsum(1);\n',
  };
  const { root, step, status } = project({ files });
  install(root, "tsc", SERVERS[0][1]);
  await step(edit(TYPESCRIPT.library, ...TYPESCRIPT.change));
  expect(await status()).toContain("src/cart.ts:2: Expected 2 arguments");
});

test.for(
  [
    [SERVERS[0], "a.ts", 'import { x } from "late";\nx;\n', "node_modules/late/index.d.ts", "export const x: 1;"],
    [SERVERS[1], "a.ts", 'import { x } from "late";\nx;\n', "node_modules/late/index.d.ts", "export const x: 1;"],
    [SERVERS[2], "a.py", "from late import x\n", "late/__init__.py", "x = 1"],
  ].map(([[name, program], ...rest]) => [name, program, ...rest]),
)(
  "%s stops missing a package that a command installs",
  async ([name, program, file, text, path, content], { skip }) => {
    skip(!program, `${name} is not installed. See .ci/language-servers.`);
    const files = { "tsconfig.json": TYPESCRIPT.files["tsconfig.json"], ".gitignore": "late\n" };
    const { root, step, status } = project({ files });
    install(root, name, program);
    await step(call("set_file", { name: file, content: text }));
    expect(await status()).toContain(`${file}:1: `);
    await step(call("terminal", { command: `mkdir -p ${dirname(path)} && echo '${content}' >${path}` }));
    expect(await status()).toContain("No new errors");
  },
);

describe("navigation", () => {
  function open(options = {}) {
    const files = { ...TYPESCRIPT.files, "twice.ts": "export class A { run() {} }\nexport class B { run() {} }\n" };
    const made = project({ files, ...options });
    install(made.root, "tsc", SERVERS[0][1]);
    return made;
  }

  test.each([
    [{ name: "twice.ts", symbol: "run" }, "several times. Give one of these as line: 1, 2."],
    [{ name: "src/cart.ts", symbol: "total", line: 2 }, "It is on: 1, 3."],
    [{ name: "src/cart.ts", symbol: "tota" }, "does not appear"],
    [{ name: "gone.ts", symbol: "total" }, "does not exist"],
    [{ name: "tsconfig.json", symbol: "strict" }, "No language server"],
  ])("says what to do about %j", async (args, text) => {
    const [result] = await open().step(call("find_references", args));
    expect(result).toMatchObject({ status: "failed", text: expect.stringContaining(text) });
  });

  test("a rename changes no file when one of them is banned", async () => {
    const { step, read } = open({ permissions: { mode: "yolo", disallowed: ["write(src/cart.ts)"] } });
    const [result] = await step(call("rename_symbol", { name: "src/math.ts", symbol: "total", to: "amount" }));
    expect(result.status).toBe("refused");
    expect(read("src/math.ts")).toBe(TYPESCRIPT.files["src/math.ts"]);
  });
});
