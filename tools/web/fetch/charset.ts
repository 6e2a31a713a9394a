import iconv from "iconv-lite";
import { detectEncoding } from "../../../src/workspace/encoding.js";

const SNIFFED_BYTES = 4096;
const DECLARATION = /<meta\s[^>]*charset\s*=\s*["']?\s*([\w:.-]+)|^<\?xml\s[^>]*encoding\s*=\s*["']([\w:.-]+)/i;

/** Believes a byte-order mark, then the header, then the markup's own word, and else guesses. Binary is undefined. */
export function decodePage(bytes: Buffer, header: string | undefined, isMarkup: boolean): string | undefined {
  const marked = /^(efbbbf|fffe|feff)/.test(bytes.toString("hex", 0, 3));
  const [, meta, xml] = (isMarkup && DECLARATION.exec(bytes.toString("latin1", 0, SNIFFED_BYTES))) || [];
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  const own = (meta ?? xml)?.replace(/^utf-16.*/i, "utf-8");
  const declared = marked ? undefined : (decodeAs(bytes, header) ?? decodeAs(bytes, own));
  const text = declared ?? detectEncoding(bytes)?.decode(bytes);
  return text?.includes("\0") ? undefined : text?.replace(/^\uFEFF/, "");
}

/** TextDecoder knows what each label means on the web, but some Node versions decode windows-1252 as Latin-1. */
function decodeAs(bytes: Buffer, label: string | undefined): string | undefined {
  if (!label) return undefined;
  try {
    const decoder = new TextDecoder(label);
    const { encoding } = decoder;
    return iconv.encodingExists(encoding) ? iconv.decode(bytes, encoding) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}
