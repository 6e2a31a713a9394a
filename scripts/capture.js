// Renews docs/capture.svg: runs the built command in a pty against scripted replies, and draws its screen.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import xterm from "@xterm/headless";
import { createJiti } from "jiti";
import { spawn } from "node-pty";

const jiti = createJiti(import.meta.url);
const { FILES } = await jiti.import("../src/cli/demo/project.ts");
const { modelServer } = await jiti.import("../test/support/model-server.ts");

const SIZE = { cols: 96, rows: 60 };
const CELL = { width: 8.4, height: 19 };
const MARGIN = 18;
const COLOURS = ["#545d68", "#f47067", "#6bc46d", "#daaa3f", "#6cb6ff", "#dcbdfb", "#56d4dd", "#cdd9e5"];
const REPLIES = [
  "<terminal><command>node test.mjs</command></terminal>",
  "Only the case with a two-digit number fails.\n<read_file><name>median.mjs</name></read_file>",
  `\`sort()\` compares numbers as text, so 10 comes before 2. It needs a comparator.
<edit_file><name>median.mjs</name><old_text>.sort()</old_text><new_text>.sort((a, b) => a - b)</new_text></edit_file>`,
  "Fixed: `median` sorted its numbers as text. It now sorts them by value.",
];

const home = realpathSync(mkdtempSync(join(tmpdir(), "jeeves-capture-")));
const cwd = join(home, "stats");
mkdirSync(cwd);
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
const server = await modelServer(
  REPLIES.map((text, step) => ({ text, usage: { input: step ? 150 : 750, cacheRead: step && 600 + 150 * step } })),
);
const screen = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
const args = ["--check", "node test.mjs", "--allow", "terminal(node test.mjs)"];
const pty = spawn(process.execPath, [resolve("dist/jeeves.js"), ...args], {
  ...SIZE,
  cwd,
  name: "xterm-256color",
  env: { PATH: process.env.PATH, HOME: home, ANTHROPIC_API_KEY: "dummy", ANTHROPIC_BASE_URL: server.origin },
});
const ended = new Promise((done) => pty.onExit(done));
pty.onData((data) => screen.write(data));
try {
  await waitFor("›");
  pty.write("The tests fail. Fix the bug.\r");
  await waitFor("a - b");
  pty.write("y");
  await waitFor("check passed");
  writeFileSync("docs/capture.svg", draw());
} finally {
  pty.kill();
  await Promise.all([ended, server.close()]);
  rmSync(home, { recursive: true, force: true });
}

function rows() {
  return Array.from({ length: SIZE.rows }, (_, row) => screen.buffer.active.getLine(row));
}

/** Waits for the text, and then for the screen to settle. */
async function waitFor(text) {
  for (let tries = 0; !rows().some((row) => row.translateToString().includes(text)); tries++) {
    if (tries === 300) throw new Error(`The screen never showed "${text}". Is dist/ built?`);
    await setTimeout(100);
  }
  await setTimeout(2000);
}

function draw() {
  const used = rows().slice(0, rows().findLastIndex((row) => row.translateToString().trim()) + 1);
  const width = Math.round(SIZE.cols * CELL.width + 2 * MARGIN);
  const height = used.length * CELL.height + 2 * MARGIN;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>Jeeves fixes a failing test in a terminal. The model's replies are scripted.</title>
<rect width="${width}" height="${height}" rx="8" fill="#1c2128"/>
<g font-family="ui-monospace, SFMono-Regular, Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="14" fill="${COLOURS[7]}" xml:space="preserve" style="white-space: pre">
${used.flatMap(drawRow).join("\n")}
</g>
</svg>
`;
}

/** One element for each stretch of cells in the same style. */
function drawRow(row, index) {
  const stretches = [];
  for (let column = 0; column < SIZE.cols; column++) {
    const cell = row.getCell(column);
    const style = styleOf(cell);
    if (stretches.at(-1)?.style !== style) stretches.push({ column, style, text: "" });
    stretches.at(-1).text += cell.getChars().trim() || (cell.isInverse() ? "█" : " ");
  }
  const y = MARGIN + index * CELL.height + 15;
  return stretches
    .filter(({ text }) => text.trim())
    .map(({ column, style, text }) => {
      const x = (MARGIN + (column + text.search(/\S/)) * CELL.width).toFixed(1);
      const length = (text.trim().length * CELL.width).toFixed(1);
      const escaped = text.trim().replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      return `<text x="${x}" y="${y}" textLength="${length}"${style}>${escaped}</text>`;
    });
}

function styleOf(cell) {
  const colour = cell.isFgPalette() ? ` fill="${COLOURS[cell.getFgColor() % 8]}"` : "";
  return `${colour}${cell.isBold() ? ' font-weight="bold"' : ""}${cell.isDim() ? ' fill-opacity=".6"' : ""}`;
}
