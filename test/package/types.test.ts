import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeTypes } from "../../scripts/types.js";

test("the shipped types compile by themselves, and mention only packages that are installed", {
  timeout: 180_000,
}, () => {
  writeTypes();
  const files = readdirSync("dist/types", { recursive: true })
    .filter((name) => name.endsWith(".d.ts"))
    .map((name) => `dist/types/${name}`);
  const flags = ["--ignoreConfig", "--noEmit", "--strict", "--module", "nodenext", "--types", "node"];
  const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags, ...files], {
    encoding: "utf8",
  });
  expect([tsc.stdout, tsc.status]).toEqual(["", 0]);

  const text = files.map((file) => readFileSync(file, "utf8")).join("\n");
  const names = Array.from(text.matchAll(/(?:from |import\()"(?!\.|node:)((?:@[^/]+\/)?[^/"]+)/g), ([, name]) => name);
  expect(Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies)).toEqual(
    expect.arrayContaining([...new Set(names)]),
  );
});
