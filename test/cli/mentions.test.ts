import { expect, test } from "vitest";
import { mentionedFiles } from "../../src/cli/input/mentions.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { scratch } from "../support/scratch.js";

const SHOT = "Screenshot 2026-01-02 at 9.41.02\u202FAM.png";
const TYPED = SHOT.replace("\u202F", " ");
const FILES = ["a.js", "src/b.ts", "Makefile", "文档.md", "app/(auth)/[id].ts", "my notes.txt", "d.png", SHOT];

test.each([
  ['See @a.js, (@"my notes.txt") d.png and src/b.ts; not @missing. Again: @a.js', ["a.js", "my notes.txt", "d.png"]],
  ["see `@a.js`, **@src/b.ts** and [@Makefile]", ["a.js", "src/b.ts", "Makefile"]],
  ['see @`a.js` and "@src/b.ts"', ["a.js", "src/b.ts"]],
  ["请看@a.js和@文档.md的内容，「@src/b.ts」。", ["a.js", "文档.md", "src/b.ts"]],
  ["@a.jsを直して、d.pngも", ["a.js", "d.png"]],
  ["@a.js's bug is at @src/b.ts:12 or @Makefile#L3", ["a.js", "src/b.ts", "Makefile"]],
  ["@app/(auth)/[id].ts.", ["app/(auth)/[id].ts"]],
  ["read @my notes.txt now", ["my notes.txt"]],
  [`what is ${SHOT.replaceAll(" ", "\\ ")} about`, [SHOT]],
  [`what is '${SHOT}'?`, [SHOT]],
  [`what is ${TYPED}?`, [TYPED]],
  [`what is @${TYPED}?`, [TYPED]],
  ["me@a.js, @ann, @types/node, @src, @src/, @app.route('/'), @pytest.fixture, x@1.2.3, @@ -1 +1 @@", []],
  ["a.js, other/d.png, https://example.com/d.png and old-d.png", []],
  ["fix @a.js.bak, `@nope.py`, @src/gone and @不在.md吧", ["a.js.bak", "nope.py", "src/gone", "不在.md"]],
])("%s", (message, names) => {
  const workspace = new Workspace(scratch(Object.fromEntries(FILES.map((name) => [name, ""]))));
  expect(mentionedFiles(message, workspace)).toEqual(names);
});
