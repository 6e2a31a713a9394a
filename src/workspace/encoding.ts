import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

/** Both directions treat a byte-order mark as an ordinary character. */
export interface Encoding {
  name: string;
  /** Nothing in the file declares the encoding, and its bytes fit others too. */
  guessed?: boolean;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

export const UTF8: Encoding = {
  name: "UTF-8",
  decode: (bytes) => bytes.toString(),
  encode: (text) => Buffer.from(text),
};

const load = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => load("iconv-lite");
const chardet = (): typeof import("chardet") => load("chardet");

const SNIFFED_BYTES = 8000;
const SAMPLE_LENGTH = 32_000;
export const WESTERN = "windows-1252";
/** As Python, Ruby, editors, XML, HTML and CSS declare an encoding. */
const DECLARATION =
  /(?:^(?:.*\n)?(?:#|\/[/*]|[;%]).*?coding[:=]|<\?xml [^>]*encoding=|<meta [^>]*charset=|^@charset) ?["']?([\w-]+)/i;
const DECLARED_WITHIN = 1024;

/** UTF-32LE comes first because its mark begins with UTF-16LE's. */
const MARKS = [
  ["fffe0000", "UTF-32LE"],
  ["0000feff", "UTF-32BE"],
  ["fffe", "UTF-16LE"],
  ["feff", "UTF-16BE"],
] as const;

/** Undefined for binary data. Loads no library for UTF-8. `codePage` takes the place of a guess. */
export function detectEncoding(bytes: Buffer, codePage?: string): Encoding | undefined {
  const start = bytes.toString("hex", 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return loadEncoding(marked[1]);
  const head = bytes.subarray(0, SNIFFED_BYTES);
  if (head.includes(0)) return unmarkedUtf16(head) ?? (hasStrayNul(bytes) ? UTF8 : undefined);
  if (start.startsWith("efbbbf") || isUtf8(bytes) || isDamagedUtf8(bytes)) return UTF8;
  if (hasManyControls(head.toString("latin1"))) return undefined;
  if (codePage) return loadEncoding(codePage);
  return declaredCodePage(bytes) ?? { ...guessCodePage(bytes), guessed: true };
}

/** Source code sometimes has a NUL in a string. Binary data has many, or is not UTF-8. */
function hasStrayNul(bytes: Buffer): boolean {
  return isUtf8(bytes) && !hasManyControls(bytes.toString("latin1", 0, SNIFFED_BYTES));
}

/** A declaration counts only if the file reads cleanly by it. */
function declaredCodePage(bytes: Buffer): Encoding | undefined {
  const name = DECLARATION.exec(bytes.toString("latin1", 0, DECLARED_WITHIN))?.[1];
  if (!name || /^(utf|ucs|hex|base64|binary)/i.test(name) || !iconv().encodingExists(name)) return undefined;
  const encoding = loadEncoding(name);
  return /[\uFFFD\x80-\x9f]/.test(encoding.decode(bytes)) ? undefined : encoding;
}

function loadEncoding(name: string): Encoding {
  return {
    name,
    decode: (bytes) => iconv().decode(bytes, name, { stripBOM: false }),
    encode: (text) => iconv().encode(text, name, { addBOM: false }),
  };
}

/** Read in the right byte order, UTF-16 has ASCII spacing or mostly ASCII, and no control characters. */
function unmarkedUtf16(head: Buffer): Encoding | undefined {
  for (const name of ["UTF-16LE", "UTF-16BE"]) {
    const encoding = loadEncoding(name);
    const text = encoding.decode(head);
    const ascii = count(text, /[ -~\t\r\n]/g);
    if (!text.includes("\0") && !hasManyControls(text) && ascii > 1 && ascii * 4 > text.length) return encoding;
  }
  return undefined;
}

/** Legacy text seldom forms valid UTF-8 sequences, so a file with more good ones than bad is UTF-8 with stray bytes. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  return count(text, /\P{ASCII}/gu) >= 2 * count(text, /\uFFFD/g);
}

function guessCodePage(bytes: Buffer): Encoding {
  // Source code is mostly ASCII, which would drown the evidence.
  const lines = bytes.toString("latin1").split("\n");
  const sample = lines.filter((line) => /[\x80-\xff]/.test(line)).join("\n");
  const evidence = sample.slice(0, SAMPLE_LENGTH);
  // Latin scripts scatter accented letters among ASCII ones; other scripts make whole words of high bytes.
  const latin = count(evidence, /[\x80-\xff]{3,}/g) * 6 < count(evidence, /[\x80-\xff]+/g);
  const words = latin ? evidence : (evidence.match(/(?:[\x80-\xff][@-~]?)+/g) ?? []).join(" ");
  const matches = chardet()
    .analyse(Buffer.from(words, "latin1"))
    .map(({ name, confidence }) => ({ name: name.replace(/^ISO-8859-1$/, WESTERN), confidence }))
    .filter(({ name }) => !name.startsWith("UTF") && iconv().encodingExists(name));
  const read = (name: string): string => iconv().decode(Buffer.from(sample, "latin1"), name);

  const japanese = ["Shift_JIS", "EUC-JP"].find((name) => /^(?=.*[ぁ-ヶ]{2})[^\uFFFD]*$/s.test(read(name)));
  const western = matches.find(({ name }) => name === WESTERN)?.confidence ?? 0;
  const best = matches.find(({ name }) => !/[\uFFFD\p{Co}]/u.test(read(name)));
  if (japanese && (best?.confidence ?? 0) < 100) return loadEncoding(japanese);
  // Code pages share many letters. A file that reads the same in both is no evidence for the rarer one.
  const beatsWestern = best && best.confidence > western + (latin ? 15 : 0) && read(best.name) !== read(WESTERN);
  return loadEncoding(beatsWestern ? best.name : WESTERN);
}

function hasManyControls(text: string): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters being counted
  return count(text, /[\x00-\x08\x0e-\x19\x1c-\x1f]/g) * 25 > text.length;
}

function count(text: string, pattern: RegExp): number {
  let found = 0;
  for (const _ of text.matchAll(pattern)) found++;
  return found;
}
