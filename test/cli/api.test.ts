import { existsSync, readFileSync, statSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { cli } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";
import { KEY, served } from "./support.js";

const savedBy = ({ configPath }: { configPath: string }) => JSON.parse(readFileSync(configPath, "utf8"));
const forms = {
  "/api": (jeeves, words: string) => jeeves.run([], `/api ${words}\n`),
  "jeeves api": (jeeves, words: string) => jeeves.run(["api", ...words.split(" ").filter(Boolean)]),
};

for (const [name, api] of Object.entries(forms)) {
  test.each([
    ["model openai/gpt-oss-120b provider Groq", { model: "openai/gpt-oss-120b", provider: "Groq" }],
    [`base_url http://127.0.0.1:9/v1 api_key ${KEY}`, { base_url: "http://127.0.0.1:9/v1", api_key: KEY }],
    ["model=gpt-4o-mini provider=Cerebras", { model: "gpt-4o-mini", provider: "Cerebras" }],
    [`api_key=${KEY}== budget 8000`, { api_key: `${KEY}==`, budget: 8000 }],
  ])(`${name} %s is saved privately, with the key hidden`, async (words, values) => {
    const jeeves = cli();
    const { code, stdout, stderr } = await api(jeeves, words);
    expect(code).toBe(0);
    expect(savedBy(jeeves)).toMatchObject(values);
    expect(statSync(jeeves.configPath).mode & 0o777).toBe(0o600);
    expect(stdout + stderr).not.toContain(KEY);
  });

  test.each(["", "show"])(`${name} %s shows the settings and the file`, async (words) => {
    const jeeves = cli({ config: { model: "m1", provider: "openai" }, env: { OPENAI_API_KEY: KEY } });
    const { stdout } = await api(jeeves, words);
    expect(stdout).toMatch(
      /model +m1 \(saved\)\nprovider +openai.*\nbase_url +https:.*\napi_key +••••ghij \(from OPENAI/,
    );
    expect(stdout).toContain(jeeves.configPath);
  });

  test.each(["provider unset", "provider=unset", "unset provider"])(`${name} %s removes one key`, async (words) => {
    const jeeves = cli({ config: { model: "m1", provider: "groq" } });
    await api(jeeves, words);
    expect(savedBy(jeeves).model).toBe("m1");
    expect(savedBy(jeeves).provider ?? null).toBeNull();
  });

  test.each([
    ["model m1 provider", "has no value"],
    ["model m1 modell m2", "Did you mean model?"],
    ["model m1 base_url nowhere", "must be a URL"],
    [KEY, "has no value"],
    [`${KEY} api_key`, "is not a setting"],
  ])(`${name} %s is refused whole, and no key is repeated`, async (words, message) => {
    const jeeves = cli();
    const { code, stdout, stderr } = await api(jeeves, words);
    expect(code).toBe(2);
    expect(stdout + stderr).toContain(message);
    expect(stdout + stderr).not.toContain(KEY);
    expect(existsSync(jeeves.configPath)).toBe(false);
  });
}

test("/api applies at once, even over a flag", async () => {
  const jeeves = await served(["One."]);
  const other = await modelServer(["Two."]);
  onTestFinished(() => other.close());
  const change = `/api provider unset base_url "${other.url}" model='m 2' api_key second`;
  await jeeves.script(["first", change, "second"], ["--model", "m1"]);
  expect(jeeves.server.requests).toMatchObject([{ wire: "messages", body: { model: "m1" } }]);
  expect(other.requests).toMatchObject([
    { wire: "chat", body: { model: "m 2" }, headers: { authorization: "Bearer second" } },
  ]);
});

test("a key from the environment is never saved", async () => {
  const jeeves = cli({ env: { ANTHROPIC_API_KEY: KEY } });
  await jeeves.run(["api", "model", "m1"]);
  expect(readFileSync(jeeves.configPath, "utf8")).not.toContain(KEY);
});

test("an invalid value in the file can be fixed from inside a conversation", async () => {
  const jeeves = await served(["Done."], { config: { mode: "paln" } });
  const { stdout } = await jeeves.script(["first", "/settings mode plan", "second"]);
  expect(stdout).toMatch(/mode must be one of[\s\S]*Done\./);
  expect(jeeves.server.requests).toHaveLength(1);
});

test("a wrong value in the file is named wherever its default is shown", async () => {
  const jeeves = await served([], { config: { budget: "48000" } });
  expect((await jeeves.run(["api", "budget"])).stderr).toContain("without quotes");
  for (const line of ["/api", "/settings", "/settings budget"]) {
    expect((await jeeves.script([line])).stdout).toContain("without quotes");
  }
});

test("/settings lists every key, takes lists and JSON, and hides servers' secrets", async () => {
  const jeeves = await served([]);
  const server = '{"command": "x", "disabled": true, "env": {"ANY": "hunter2"}}';
  const lines = ["/settings permissions.allowed terminal(npm test), notes", `/settings mcpServers.x ${server}`];
  const { stdout } = await jeeves.script([...lines, "/settings", "/settings timeouts.first_token"]);
  expect(jeeves.saved()).toMatchObject({
    permissions: { allowed: ["terminal(npm test)", "notes"] },
    mcpServers: { x: JSON.parse(server) },
  });
  expect(stdout).toMatch(/budget +96000\n[\s\S]*\ntimeouts.first_token {2}300\n/);
  expect(stdout).not.toMatch(new RegExp(`hunter2|${KEY}`));
});

test("a malformed permission rule is refused before it is saved", async () => {
  const jeeves = await served([]);
  expect((await jeeves.run(["api", "permissions.allowed", "terminal("])).code).toBe(2);
  expect(jeeves.saved().permissions).toBeUndefined();
});
