import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { resolveEndpoint } from "../../src/models/endpoints/endpoint.js";
import { settingKeys } from "../../src/settings/schema.js";
import { Settings } from "../../src/settings/settings.js";
import { readSettingsFile } from "../../src/settings/settings-file.js";
import { valueAt } from "../../src/settings/tree.js";

function opened(path) {
  const settings = new Settings(path);
  settings.assertValid();
  expect(settings.warnings).toEqual([]);
  return settings.values;
}

test("format 1 opens with every value in force", () => {
  const path = "test/fixtures/formats/settings-1.json";
  expect(opened(path)).toMatchObject(readSettingsFile(path));
  expect(opened(path)).toMatchObject({ budget: 48_000, permissions: { secrets: ["données/*.key"] } });
});

test("the Python Jeeves's file opens as it is, with its provider as OpenRouter's route", () => {
  expect(resolveEndpoint(opened("test/fixtures/formats/settings-python.json"), {})).toMatchObject({
    wire: "chat",
    model: "openai/gpt-oss-120b",
    baseUrl: "https://openrouter.ai/api/v1",
    route: ["Groq"],
    apiKey: "sk-or-v1-fixture",
  });
});

test("the Python Jeeves's nulls and empty texts mean unset", () => {
  const values = opened("test/fixtures/formats/settings-python-key-only.json");
  expect(values).toEqual({ ...new Settings().values, api_key: "sk-or-v1-fixture" });
});

test("config.example.json shows every setting at its default", () => {
  const example = JSON.parse(readFileSync("config.example.json", "utf8"));
  expect(settingKeys().filter((key) => valueAt(example, key.split(".")) === undefined)).toEqual([]);
  expect(opened("config.example.json")).toEqual({ ...new Settings().values, version: 1 });
});

test("docs/settings.md describes every setting", () => {
  const page = readFileSync("docs/settings.md", "utf8");
  expect(settingKeys().filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});
