const ELEMENT = /<([\w.-]+)>(.*?)<\/\1>/gs;

/**
 * A tool's description for a model that calls natively, and would copy any XML that it is shown:
 * `<outline><name>path</name></outline> takes <symbol>` becomes `outline(name: path) takes symbol`.
 */
export function withoutXml(description: string): string {
  return description
    .replace(ELEMENT, (_, name: string, inner: string) => written(name, inner))
    .replace(/<([\w.-]+) ?\/>/g, "$1()")
    .replace(/(?<!\w)<([\w.-]+)>/g, "$1");
}

function written(name: string, inner: string): string {
  if (inner.trim() && !inner.includes("</")) return `${name}: ${inner.trim()}`;
  return `${name}(${withoutXml(inner.trim().replace(/(<\/[\w.-]+>)\s*(?=<\w)/g, "$1, "))})`;
}
