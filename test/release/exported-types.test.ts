import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch.js";

type Name = { file: string; name: string };

/** A declaration file's own declarations, and the names that it takes from the project's other files. */
function parse(file: string) {
  const text = readFileSync(file, "utf8").replace(/\/\*[\s\S]*?\*\//g, "");
  const linked = new Map<string, Name>();
  for (const [, names, path] of text.matchAll(/^(?:import|export) (?:type )?\{([^}]*)\} from "(\.[^"]+)\.js"/gm)) {
    for (const [, name, alias = name] of names.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)) {
      linked.set(alias, { file: join(dirname(file), `${path}.d.ts`), name });
    }
  }
  const declared = new Map<string, string>();
  for (const statement of text.split(/^(?=[a-z])/m)) {
    const [, name] =
      /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface|type|function|const) (\w+)/.exec(statement) ?? [];
    if (name) declared.set(name, (declared.get(name) ?? "") + statement);
  }
  return { linked, declared };
}

function origin({ file, name }: Name): Name | undefined {
  const { linked, declared } = parse(file);
  const link = linked.get(name);
  return link ? origin(link) : declared.has(name) ? { file, name } : undefined;
}

test("every type that an export mentions is exported", () => {
  const folder = scratch();
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", folder];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags]);
  const exported = ["src/index.d.ts", "src/flows/index.d.ts"].flatMap((entry) =>
    Array.from(parse(join(folder, entry)).linked.values(), (link) => origin(link) as Name),
  );
  expect(exported.map(({ name }) => name)).toEqual(expect.arrayContaining(["Effect", "Middleware", "Question"]));

  const missing = exported.flatMap(({ file, name }) => {
    // What follows `typeof` is a value, and what follows a dot belongs to something else.
    const text = parse(file).declared.get(name) ?? "";
    const words = new Set(
      text.replace(/"[^"]*"|typeof \w+|(?<=[\w)])\.\w+/g, (part) => (part[0] === "." ? "" : " ")).match(/\b[A-Z]\w+/g),
    );
    const inline = Array.from(text.matchAll(/import\("\.[^"]+"\)\.(\w+)/g), ([, type]) => type);
    const mentioned = [...words].flatMap((word) => origin({ file, name: word }) ?? []);
    const isExported = (one: Name) => exported.some((other) => other.file === one.file && other.name === one.name);
    return [
      ...mentioned.filter((one) => !isExported(one)).map((one) => `${one.name} in ${one.file.slice(folder.length)}`),
      ...inline.filter((type) => !exported.some((other) => other.name === type)),
    ].map((type) => `${name} mentions ${type}`);
  });
  expect(missing).toEqual([]);
});
