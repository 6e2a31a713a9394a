/** A tool's or a skill's text: UTF-8, or UTF-16 with a byte-order mark, as Notepad and PowerShell can write it. */
export function sourceText(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(bytes);
}
