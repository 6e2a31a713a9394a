import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MarkdownFile } from "../../../src/instructions/front-matter.js";
import { declaredTools } from "../../../tools/user/declarations.js";
import { skillOf } from "../../../tools/user/skill.js";

describe("a module's text", () => {
  test("gives a tool's own literal fields, and none from deeper down, from comments or from strings", () => {
    const source = `
      // defineTool({ name: "commented" })
      const help = 'defineTool({ name: "quoted" })';
      export default jeeves.defineTool({
        parameters: z.object({ name: z.string(), other: z.custom({ description: "inner", effect: "none" }) }),
        "name": 'deploy', description: "Ships \\"it\\".", weight: -5, visible: false, core: true,
        icon: "a" + suffix, color: \`\${shade}\`,
        execute() { return { name: "result" }; },
      });`;
    expect(declaredTools(source)).toEqual([
      { name: "deploy", effect: "execute", description: 'Ships "it".', weight: -5, visible: false },
    ]);
  });

  test("gives a class's tag, its metadata, and its comment as the description", () => {
    const source = `
      class Helper {}
      /** Tells the
       * time. */
      export default class Clock extends Tool {
        readonly stopToken = "</clock>"
        override effect = "read" as const;
        metadata = { icon: "⏰" };
      }`;
    expect(declaredTools(source)).toEqual([
      { name: "clock", effect: "read", description: "Tells the time.", icon: "⏰" },
    ]);
  });

  test("never makes the reader throw", () => {
    const piece = fc.constantFrom("defineTool", "class", "metadata", "name", ...'(){}[]:=,"`/*\n x', "//");
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 40 }), (pieces) => Array.isArray(declaredTools(pieces.join("")))),
    );
  });
});

test.each([
  ["plain", "---\nname: pdf\ndescription: Use when: a PDF\n---\nBody", "pdf", "Use when: a PDF"],
  ["folded", "---\ndescription: >-\n  Two\n\n  lines\nname: 'my pdf'\n---\nBody", "my_pdf", "Two lines"],
  ["quoted, from Notepad", '\uFEFF---\r\ndescription: "Say \\"hi\\""\r\n---\r\nBody', "folder", 'Say "hi"'],
  ["missing", "# Fill in forms\n\nBody", "folder", "Fill in forms"],
])("a skill's front matter may be %s", async (_, text, name, summary) => {
  expect(skillOf("/skills/folder/SKILL.md", await MarkdownFile.parse(text)).entry).toMatchObject({ name, summary });
});
