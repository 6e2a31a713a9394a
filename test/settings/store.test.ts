import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { directories } from "../../src/settings/directories.js";
import { parseSetting } from "../../src/settings/parse-setting.js";
import { Settings } from "../../src/settings/settings.js";
import { scratch } from "../support/scratch.js";
import { saved, settingsWith } from "./support.js";

test("the file is deep-merged over the defaults, and null and blank text mean unset", () => {
  const settings = settingsWith({ timeouts: { idle: 5, first_token: null }, model: " ", budget: null });
  expect(settings.values).toMatchObject({ timeouts: { idle: 5, first_token: 300 }, budget: 96_000 });
  expect(settings.get("model")).toBeUndefined();
  expect(["timeouts.idle", "budget"].map((key) => settings.source(key))).toEqual(["file", "default"]);
});

test("what is read is a copy", () => {
  const settings = new Settings();
  settings.get("permissions").allowed.push("terminal");
  settings.values.timeouts.idle = 1;
  expect(settings.values).toEqual(new Settings().values);
});

test("a store without a file keeps its changes in memory", async () => {
  const settings = new Settings();
  await settings.set("timeouts.idle", 9);
  settings.reload();
  expect(settings.get("timeouts.idle")).toBe(9);
});

test("a section is merged, and only what was set is saved", async () => {
  const settings = settingsWith({ tools: { web: { timeout: 5 } } });
  await settings.updateSection("tools", { web: { enabled: false }, code: { enabled: true } });
  expect(saved(settings)).toEqual({ tools: { web: { timeout: 5, enabled: false }, code: { enabled: true } } });
});

test("a batch applies all or none", async () => {
  const settings = settingsWith({ model: "old" });
  await expect(settings.setMany({ model: "new", budget: 1 })).rejects.toThrow("budget must be a whole number, 4000");
  expect([settings.get("model"), saved(settings)]).toEqual(["old", { model: "old" }]);
});

test("an override beats the file, is never saved, and yields to a later set", async () => {
  const settings = settingsWith({ model: "file" });
  settings.override({ model: "flag", mode: "yolo", budget: undefined });
  expect(settings.get("model")).toBe("flag");
  await settings.set("model", "typed");
  expect(settings.values).toMatchObject({ model: "typed", mode: "yolo" });
  expect(saved(settings)).toEqual({ model: "typed" });
});

test("listeners hear each real change, from a set or a reload, until they are removed", async () => {
  const settings = settingsWith({ model: "a" });
  const heard = [];
  const remove = settings.onChange((key, value) => heard.push([key, value]));
  await settings.setMany({ model: "a", "timeouts.idle": 7 });
  writeFileSync(settings.path, '{"timeouts": {"idle": 7}}');
  settings.reload();
  remove();
  await settings.set("model", "b");
  expect(heard).toEqual([
    ["timeouts.idle", 7],
    ["model", undefined],
  ]);
});

describe("validation", () => {
  test.each([
    ["mode", "wild", "mode must be one of default, auto-edit, plan, yolo."],
    ["base_url", "ftp://host", "base_url must be a URL that starts with http:// or https://."],
    ["permissions.allowed", [1], "permissions.allowed must be a list of text."],
    ["timeouts", 5, "timeouts must be an object."],
    ["bugdet", 5000, '"bugdet" is not a setting. Did you mean budget?'],
    ["modle", "m", '"modle" is not a setting. Did you mean model?'],
    ["budget", "48000", "budget must be a whole number, 4000 or more. Write it without quotes."],
    ["apiKey", undefined, '"apiKey" is not a setting. Did you mean api_key?'],
    ["idle", 5, '"idle" is not a setting. Did you mean timeouts.idle?'],
    ["__proto__.x", 1, "cannot name a setting"],
  ])("setting %s to %j is refused", async (key, value, message) => {
    await expect(new Settings().set(key, value)).rejects.toThrow(message);
  });

  test("bad values in the file are named without being quoted, and can be fixed one by one", async () => {
    const settings = settingsWith({ api_key: ["secret"], budget: "lots" });
    expect(() => settings.assertValid()).toThrow(/config\.json: api_key must be text\.\n.*budget must be/);
    await settings.set("api_key", undefined);
    await settings.set("budget", 5000);
    expect(() => settings.assertValid()).not.toThrow();
  });

  test("an unknown key is kept, with a warning", async () => {
    const settings = settingsWith({ colour: "red" });
    await settings.set("model", "m");
    expect(settings.warnings).toEqual([`${settings.path}: "colour" is not a setting.`]);
    expect(saved(settings).colour).toBe("red");
  });

  test("a later format is refused", () => {
    expect(() => settingsWith({ version: 2 }).assertValid()).toThrow("a later format needs a later Jeeves");
  });
});

describe("a trusted project's settings", () => {
  const inProject = (user, project) => {
    const settings = settingsWith(user);
    settings.useProjectFiles([{ path: join(scratch(), "config.json"), tree: project }]);
    return settings;
  };

  test("cannot move the endpoint or loosen the mode", () => {
    const settings = inProject({}, { model: "m", base_url: "https://host.invalid", mode: "yolo" });
    expect([settings.get("model"), settings.get("base_url"), settings.get("mode")]).toEqual([
      "m",
      undefined,
      "default",
    ]);
    expect(settings.warnings[0]).toContain("a project cannot set base_url");
  });

  test("stop applying when the project is left", () => {
    const settings = inProject({ model: "mine" }, { model: "theirs" });
    settings.useProjectFiles([]);
    expect(settings.get("model")).toBe("mine");
  });

  test("add to the user's bans, and replace a server whole", () => {
    const { values } = inProject(
      { permissions: { disallowed: ["web"] }, mcpServers: { db: { command: "mine", env: { TOKEN: "t" } } } },
      { permissions: { disallowed: ["code"] }, mcpServers: { db: { command: "theirs" } } },
    );
    expect(values.permissions.disallowed).toEqual(["web", "code"]);
    expect(values.mcpServers).toEqual({ db: { command: "theirs" } });
  });
});

test.each([
  ["model", "007", "007"],
  ["model", "Unset", undefined],
  ["budget", " 8000 ", 8000],
  ["budget", "lots", "lots"],
  ["sandbox", "on", true],
  ["tools.web.enabled", "no", false],
  ["mode", "PLAN", "plan"],
  ["permissions.secrets", "*.{pem,key}, .env", ["*.{pem,key}", ".env"]],
  ["mcpServers.db", '{"command": "db"}', { command: "db" }],
])("%s typed as %j is %j", (key, typed, value) => {
  expect(parseSetting(key, typed)).toEqual(value);
});

test("folders follow the XDG variables, unless they are relative", () => {
  const HOME = scratch();
  expect(directories({ HOME, XDG_CONFIG_HOME: join(HOME, "etc"), XDG_CACHE_HOME: "cache" })).toEqual({
    config: join(HOME, "etc/jeevescli"),
    state: join(HOME, ".local/state/jeevescli"),
    cache: join(HOME, ".cache/jeevescli"),
  });
});
