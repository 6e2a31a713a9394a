// Node takes no bytecode for an ES module. So the code of each chunk that a start needs moves into a function in a
// CommonJS file, which src/workspace/load-chunk.ts can load with its bytecode. The chunk keeps its imports and exports.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const WRITE_BYTECODE = fileURLToPath(new URL("write-bytecode.js", import.meta.url));

/** Precompiles each chunk that holds a module which one of `tests` matches. What it exports must never be reassigned. */
export function precompile(tests) {
  const bodies = [];
  let loader;
  return {
    name: "precompile",
    buildStart() {
      loader = this.emitFile({ type: "chunk", id: "src/workspace/load-chunk.ts", preserveSignature: "strict" });
    },
    generateBundle(_, files) {
      for (const chunk of Object.values(files)) {
        if (chunk.isEntry || !chunk.moduleIds?.some((id) => tests.some((test) => test.test(id)))) continue;
        const fileName = chunk.fileName.replace(/\.js$/, ".cjs");
        const { shell, body } = split(chunk.code, this.parse(chunk.code), fileName, this.getFileName(loader));
        chunk.code = shell;
        this.emitFile({ type: "asset", fileName, source: body });
        bodies.push(fileName);
      }
    },
    writeBundle({ dir }) {
      // Bytecode is tied to V8's flags, so it is made by a process that has none.
      execFileSync(process.execPath, [WRITE_BYTECODE, ...bodies], {
        cwd: dir,
        env: { ...process.env, NODE_OPTIONS: "" },
      });
    },
  };
}

function split(code, program, bodyFile, loaderFile) {
  const imports = program.body.filter(({ type }) => type === "ImportDeclaration");
  const exports = program.body.filter(({ type }) => type.startsWith("Export"));
  if (exports.some((node) => !node.specifiers || node.declaration || node.source)) {
    throw new Error(`${bodyFile} cannot be precompiled: it has an export that is not a plain list of names.`);
  }
  const given = imports.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name));
  const exported = exports.flatMap(({ specifiers }) => specifiers);
  const returned = [...new Set(exported.map(({ local }) => local.name))].filter((name) => !given.includes(name));
  const textOf = ({ start, end }) => code.slice(start, end);
  const edits = [
    ...[...imports, ...exports].map(({ start, end }) => ({ start, end, text: "" })),
    ...moduleSyntax(program),
  ];
  const shell = [
    `import { loadChunk as $load } from "./${loaderFile}";`,
    ...imports.map(textOf),
    `const $run = $load(new URL("./${bodyFile}", import.meta.url));`,
    `const { ${returned} } = $run(${["(id, options) => import(id, options)", "import.meta", ...given]});`,
    ...exports.map(textOf),
  ];
  const body = [
    // The parentheses have V8 compile the function at once. Without bytecode it would otherwise parse it twice.
    `"use strict";\nmodule.exports = (function (${["$import", "$meta", ...given]}) {`,
    edited(code, edits),
    `return { ${returned} };\n});`,
  ];
  return { shell: shell.join("\n"), body: body.join("\n") };
}

/** Edits for `import()` and `import.meta`, which the function is handed instead. */
function* moduleSyntax(node) {
  const { type, start, end } = node;
  if (type === "ImportExpression") yield { start, end: start + "import".length, text: "$import" };
  if (type === "MetaProperty" && node.meta.name === "import") yield { start, end, text: "$meta" };
  for (const child of Object.values(node)) if (child && typeof child === "object") yield* moduleSyntax(child);
}

function edited(code, edits) {
  const lastFirst = edits.toSorted((one, other) => other.start - one.start);
  return lastFirst.reduce((rest, { start, end, text }) => rest.slice(0, start) + text + rest.slice(end), code);
}
