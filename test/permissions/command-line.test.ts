import { expect, test } from "vitest";
import { served, shell } from "../cli/support.js";
import { canConfine } from "../support/sandbox.js";

test("a headless start names a ban that can match nothing, and keeps one in Claude Code's syntax", async () => {
  const { run, server } = await served([shell("touch x"), "Done."]);
  const { stderr } = await run(["-p", "go", "--mode", "yolo", "--disallow", "termnal", "--disallow", "Bash(touch:*)"]);
  expect(stderr).toContain("termnal on the disallowed list has no effect");
  expect(server.prompts[1]).toContain("disallowed by Bash(touch:*)");
});

test.skipIf(!canConfine)("--sandbox keeps a banned file from a script, and from the check", async () => {
  const files = { ".env": "hunter2", "show.sh": "cat .env; echo shown; exit 1" };
  const { run, server } = await served([shell("touch made; sh show.sh"), ...Array(6).fill("Done.")], { files });
  await run(["-p", "go", "--mode", "yolo", "--sandbox", "--disallow", "read(.env)", "--check", "sh show.sh"]);
  expect(server.prompts.at(-1).split("shown").length).toBeGreaterThan(2);
  expect(server.prompts.join()).not.toContain("hunter2");
});
