import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { searchTools } from "../../../tools/search/index.js";
import { call, harness } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";
import { tinyModel } from "../../support/tiny-model.js";
import { SHOP } from "./support.js";

const open = (options = {}) =>
  harness({
    files: SHOP,
    tools: searchTools,
    toolSettings: { find_like: { model_folder: scratch(tinyModel()) } },
    ...options,
  });

it("names the places in its result, and shows their text once in the prompt", async () => {
  const { step, prompt } = open();
  const [result] = await step(call("find_like", { query: ["dog", "car"] }));
  expect(result.text).toMatch(/^Found src\/(kennel|garage).js:1-3, src\/(kennel|garage).js:1-3$/);
  expect((await prompt()).split("==> src/kennel.js:1-3\nexport function walkPuppy(lead) {")).toHaveLength(2);
});

it("keeps the results live as files are edited, added and deleted", async () => {
  const { step, prompt, root } = open();
  await step(call("find_like", { query: "backoff" }));
  writeFileSync(join(root, "src/retry.js"), "\n\nfunction backoffDelay() {\n  return 42;\n}\n");
  expect(await prompt()).toContain("==> src/retry.js:3-5\nfunction backoffDelay() {\n  return 42;");
  expect(await prompt()).not.toContain("2 ** attempt");
  rmSync(join(root, "src/retry.js"));
  expect(await prompt()).toContain("Nothing matches any more.");
  writeFileSync(join(root, "new.js"), "const backoff = 7;\n");
  expect(await prompt()).toContain("const backoff = 7;");
});

it("adds nothing to the prompt while the results stay the same", async () => {
  const { step, prompt, root } = open();
  await step(call("find_like", { query: "backoff" }));
  await step("Looking.");
  const before = await prompt();
  writeFileSync(join(root, "unrelated.js"), "const other = 1;\n");
  expect(await prompt()).toBe(before);
});

it("keeps the last results open when a search finds nothing", async () => {
  const { step, prompt } = open();
  await step(call("find_like", { query: "backoff" }));
  expect((await step(call("find_like", { query: "zzqxw" })))[0].text).toContain("Try other words");
  expect(await prompt()).not.toMatch(/closed.*find_like/i);
});

it("says when it ranks without the model", async () => {
  const { step } = open({ toolSettings: {}, environment: { HOME: scratch(), HF_HUB_OFFLINE: "1" } });
  const [result] = await step(call("find_like", { query: "puppy", negative_query: "automobile" }));
  expect(result.text).toMatch(/^Found src\/kennel.js:1-3\nLexical ranking only: /);
});

it("never shows a secret or a file that the user's rules guard", async () => {
  const files = {
    "a.js": "const token = 1;\n",
    ".env": "token=hunter2\n",
    "vault/a.js": "const token = 'hunter2';\n",
    "b.conf": "token hunter2\n",
  };
  const { step, prompt } = open({ files, permissions: { disallowed: ["read(vault)"], secrets: ["*.conf"] } });
  expect((await step(call("find_like", { query: "token" })))[0].text).toBe("Found a.js:1-1");
  expect(await prompt()).not.toContain("hunter2");
});

it("saves only the question, and answers it afresh in a restored or forked run", async () => {
  const first = open();
  await first.step(call("find_like", { query: "backoff" }));
  const snapshot = JSON.parse(JSON.stringify(first.agent.snapshot()));
  writeFileSync(join(first.root, "src/retry.js"), "const backoff = 7;\n");
  const second = open({ cwd: first.root });
  await second.agent.restore(snapshot);
  expect(await second.prompt()).toContain("const backoff = 7;");
  const fork = first.agent.fork();
  await first.agent.close();
  expect(JSON.stringify(await fork.previewPrompt())).toContain("const backoff = 7;");
  await fork.close();
});

it("fails clearly on a missing query and a bad setting", async () => {
  const { step } = open({ toolSettings: { find_like: { embeddings: "no" } } });
  expect((await step(call("find_like")))[0]).toMatchObject({
    status: "failed",
    text: expect.stringContaining("query"),
  });
  expect((await step(call("find_like", { query: "a" })))[0].text).toContain(
    "tools.find_like.embeddings must be true or false",
  );
});
