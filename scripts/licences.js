import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** ONNX Runtime's manifests name a maintainer, and its source files the holder. */
const HOLDERS = { "onnxruntime-common": "Microsoft Corporation", "onnxruntime-node": "Microsoft Corporation" };

/** A bundler plugin that writes the licence of each package whose code is in the bundle, and of those in `copied`. */
export const licences = (copied) => ({
  name: "licences",
  generateBundle(_, files) {
    const modules = Object.values(files).flatMap(({ moduleIds = [] }) => moduleIds);
    const bundled = modules.flatMap((id) => PACKAGE_FOLDER.exec(id)?.[0] ?? []);
    const folders = new Set([...bundled, ...copied].map((folder) => resolve(folder)));
    const source = [...folders]
      .sort()
      .map(notice)
      .join(`\n\n${"-".repeat(80)}\n\n`);
    this.emitFile({ type: "asset", fileName: "THIRD-PARTY-LICENSES.txt", source: `${source}\n` });
  },
});

function notice(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|notice|third.?party)/i.test(name));
  const text = files.map((name) => readFileSync(join(folder, name), "utf8")).join("\n") || declaredLicence(manifest);
  return `${manifest.name} ${manifest.version}\n\n${text.trim()}`;
}

/** For a package that names its licence and ships no copy of it. Jeeves's own file has the MIT terms. */
function declaredLicence({ name, license, author = `The ${name} authors` }) {
  if (license !== "MIT") throw new Error(`${name} ships no licence file, so it cannot be bundled.`);
  return readFileSync("LICENSE", "utf8").replace(
    /^Copyright.*/m,
    () => `Copyright (c) ${HOLDERS[name] ?? author.name ?? author}`,
  );
}
