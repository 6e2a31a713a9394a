import { join } from "node:path";
import { directories } from "../../settings/directories.js";
import { type PathTest, pathTest, withSlashes } from "./path-patterns.js";

const NAMES = [
  /\.env([._-][^/]*|rc|~)?|[^/]+\.env|\.dev\.vars/,
  /id_(rsa|dsa|ecdsa|ed25519)(_sk)?|[^/]+\.(pem|key|p8|p12|pfx|ppk|jks|keystore|kdbx)/,
  /[._]netrc|\.(npmrc|pypirc|pgpass|htpasswd|git-credentials|vault-token|s3cfg|my\.cnf)/,
  /\.?(credentials|secrets?)\.(json|ya?ml|toml)|(client_secret|service[-_]account)[^/]*\.json/,
  /[^/]+\.(tfvars|tfstate)(\.json|\.backup)?|\.[a-z_]+_history/,
  /\.(ssh|gnupg|aws|azure|password-store)(\/.*)?|\.config\/gcloud(\/.*)?/,
  /\.kube\/config|\.docker\/config\.json|gh\/hosts\.yml|jeevescli\/config\.json/,
  /etc\/g?shadow|proc\/.+\/environ/,
];
const LIKELY = new RegExp(`(?:^|/)(?:${NAMES.map((name) => name.source).join("|")})$`, "i");
const HARMLESS = /(^|[./_-])(example|sample|template|tmpl|dist|defaults|schema)(\.\w+)?$|\.(pub|md|[cm]?[jt]s)$/i;

/** Tells whether an absolute path is likely to hold secrets. `extra` has the user's globs, which start at `root`. */
export function secretMatcher(extra: readonly string[] = [], root: string = process.cwd()): PathTest {
  const listed = extra.map((pattern) => pathTest(pattern, root, true));
  const settings = join(directories().config, "config.json");
  listed.push(pathTest(settings.replace(/[*?[\]{}()!]/g, "\\$&"), root, true));
  return (path) => {
    const slashed = withSlashes(path);
    return (LIKELY.test(slashed) && !HARMLESS.test(slashed)) || listed.some((matches) => matches(path));
  };
}
