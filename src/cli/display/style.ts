/** Only the sixteen standard colours are used, so that the user's own theme decides how they look. */
const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  italic: [3, 23],
  underline: [4, 24],
  strike: [9, 29],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  blue: [34, 39],
  magenta: [35, 39],
  cyan: [36, 39],
} as const;

export type Paint = (text: string) => string;
export type Style = Readonly<Record<keyof typeof CODES, Paint>>;

export const COLOUR = styleOf((open, close) => (text) => text.replace(/[^\n]+/g, `\x1b[${open}m$&\x1b[${close}m`));
export const PLAIN = styleOf(() => (text) => text);

export function takesColour(stream: { isTTY?: boolean }, env: NodeJS.ProcessEnv): boolean {
  return stream.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb";
}

export function styleFor(stream: { isTTY?: boolean }, env: NodeJS.ProcessEnv): Style {
  return takesColour(stream, env) ? COLOUR : PLAIN;
}

function styleOf(paint: (open: number, close: number) => Paint): Style {
  return Object.fromEntries(Object.entries(CODES).map(([name, [open, close]]) => [name, paint(open, close)])) as Style;
}
