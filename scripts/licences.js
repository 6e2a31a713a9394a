import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** A bundler plugin that writes the licence of each package whose code is in the bundle. */
export const licences = {
  name: "licences",
  generateBundle(_, files) {
    const modules = Object.values(files).flatMap(({ moduleIds = [] }) => moduleIds);
    const folders = new Set(modules.flatMap((id) => PACKAGE_FOLDER.exec(id)?.[0] ?? []));
    const source = [...folders]
      .sort()
      .map(notice)
      .join(`\n\n${"-".repeat(80)}\n\n`);
    this.emitFile({ type: "asset", fileName: "THIRD-PARTY-LICENSES.txt", source: `${source}\n` });
  },
};

function notice(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const text = file ? readFileSync(join(folder, file), "utf8") : declaredLicence(manifest);
  return `${manifest.name} ${manifest.version}\n\n${text.trim()}`;
}

/** For a package that names its licence and ships no copy of it. Jeeves's own file has the MIT terms. */
function declaredLicence({ name, license, author = `The ${name} authors` }) {
  if (license !== "MIT") throw new Error(`${name} ships no licence file, so it cannot be bundled.`);
  return readFileSync("LICENSE", "utf8").replace(/^Copyright.*/m, () => `Copyright (c) ${author.name ?? author}`);
}
