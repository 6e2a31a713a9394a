import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const codeTools: readonly ToolEntry[] = [
  {
    name: "code",
    summary: "outline; edit symbols, imports",
    effect: "read",
    group: "code",
    actions: [
      { name: "outline", description: "Lists a file's symbols with their lines" },
      { name: "edit_symbol", effect: "write", description: "Adds, replaces or removes a function, method or class" },
      { name: "edit_imports", effect: "write", description: "Adds, removes or replaces imports" },
    ],
    load: async () => ({
      tools: [
        new (await import("./symbols/outline.js")).OutlineTool(),
        new (await import("./symbols/edit-symbol.js")).EditSymbolTool(),
        new (await import("./imports/edit-imports.js")).EditImportsTool(),
      ],
    }),
  },
  {
    name: "run_code",
    summary: "JS, TS, Python, Java",
    description: "Runs JavaScript, TypeScript, Python or Java in a child process",
    effect: "execute",
    group: "code",
    load: async () => new (await import("./run/run-code.js")).RunCodeTool(),
  },
];
