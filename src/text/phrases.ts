/** Replaces each `{{name}}` in one pass, so that a value is never read as a template. */
export function fill(template: string, values: Record<string, string | number> = {}): string {
  return template.replace(/\{\{(\w+)\}\}/g, (whole, name: string) => String(values[name] ?? whole));
}

/** Reads a Markdown file of `## key` sections as a function from a key to its filled-in text. */
export function phrases(markdown: string): (key: string, values?: Record<string, string | number>) => string {
  const sections = new Map<string, string>();
  for (const section of markdown.split(/^## /m).slice(1)) {
    const end = section.indexOf("\n");
    sections.set(section.slice(0, end).trim(), section.slice(end).trim());
  }
  return (key, values) => {
    const template = sections.get(key);
    if (template === undefined) throw new Error(`No phrase is named "${key}".`);
    return fill(template, values);
  };
}
