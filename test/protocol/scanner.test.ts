import fc from "fast-check";
import { expect, test } from "vitest";
import { type Piece, Scanner } from "../../src/protocol/scanner.js";

const TOOLS = new Set(["set_file", "edit_file", "terminal", "todo", "clock"]);
const SEEDED = { seed: 20261221, numRuns: 1500 };

function scan(reply: string | string[]) {
  const scanner = new Scanner((name) => TOOLS.has(name));
  const pieces: Piece[] = [];
  for (const piece of [...[reply].flat().flatMap((chunk) => scanner.push(chunk)), ...scanner.end()]) {
    const last = pieces.at(-1);
    if (last && "text" in last && "text" in piece && last.type === piece.type) last.text += piece.text;
    else pieces.push(piece);
  }
  return {
    pieces,
    meant: scanner.meantCall,
    calls: pieces.flatMap((piece) => (piece.type === "call" ? [piece.call] : [])),
    problem: pieces.find((piece) => piece.type === "problem")?.problem,
    text: pieces.flatMap((piece) => (piece.type === "text" ? [piece.text] : [])).join(""),
  };
}

const setFile = (content: string) => `<set_file>\n<name>a</name>\n<content>\n${content}</content>\n</set_file>`;
const written = (content: string) => [
  {
    name: "set_file",
    parameters: [
      ["name", "a"],
      ["content", content],
    ],
  },
];
const soup = (...parts: string[]) => fc.array(fc.constantFrom(...parts), { maxLength: 30 }).map((all) => all.join(""));
const PLAIN = [
  "a",
  " ",
  "\n",
  "\r\n",
  "<",
  ">",
  "&&",
  "&amp;",
  "]]>",
  "`",
  "```",
  "~~~",
  "007",
  "é",
  "😀",
  "$&",
  "<br>",
];
const TAGS = ["set_file", "content", "name", "terminal", "command", "think", "clock", "tool_call", "nope"].flatMap(
  (name) => [`<${name}>`, `</${name}>`],
);

test("gives the same pieces however the stream is chunked", () => {
  const replies = soup(
    ...PLAIN,
    ...TAGS,
    "<![CDATA[",
    "<clock/>",
    '<invoke name="clock">',
    "</invoke>",
    "{}",
    setFile("x"),
  );
  fc.assert(
    fc.property(replies, fc.array(fc.nat(12)), (reply, sizes) => {
      let at = 0;
      const chunks = sizes.map((size) => {
        at += size;
        return reply.slice(at - size, at);
      });
      expect(scan([...chunks, reply.slice(at)])).toEqual(scan(reply));
      expect(scan(reply.split(""))).toEqual(scan(reply));
    }),
    SEEDED,
  );
});

test("a payload comes back byte for byte, balanced copies of its own tags included", () => {
  const { payload } = fc.letrec<{ payload: string }>((tie) => ({
    payload: fc.oneof(
      { depthSize: "small" },
      soup(...PLAIN, "<div>", "</name>", "<terminal>"),
      tie("payload").map((inner) => `<content>${inner}</content>`),
      tie("payload").map(setFile),
      fc.tuple(tie("payload"), tie("payload")).map((both) => both.join("")),
    ),
  }));
  fc.assert(
    fc.property(payload, (content) => void expect(scan(setFile(content)).calls).toEqual(written(content))),
    SEEDED,
  );
});

test("CDATA settles any payload, however unbalanced", () => {
  const unambiguous = soup(...PLAIN, ...TAGS).filter((text) => !/\]\]>\s*<\/content>/.test(text));
  fc.assert(
    fc.property(unambiguous, (content) => {
      const reply = `<set_file><name>a</name><content><![CDATA[${content}]]></content></set_file>`;
      expect(scan(reply).calls).toEqual(written(content));
    }),
    SEEDED,
  );
});

test.each([
  "if (a < b && c) return <App x={1} />;\n",
  "&amp; ]]> 007\r\n",
  "\n\n  indented  \n\n",
  "<?php for ($i=0;$i<$n;$i++) ?>",
  "Run <terminal><command>rm -rf build</command></terminal> to clean.\n",
  "usage: tool <content> [more]\n",
  'const end = "</content>";\n',
  'const stop = "</set_file>";\n',
])("keeps the payload %j and runs nothing inside it", (content) => {
  expect(scan(setFile(content)).calls).toEqual(written(content));
});

test("stays linear on long and hostile input", () => {
  for (const unit of ["<", "<a ", "`", "` ", "<content>", "]]>", " ", "```\n", "<think>\n"]) {
    const text = unit.repeat(400_000 / unit.length);
    const chunks = (whole: string) => whole.match(/[\s\S]{1,40}/g) ?? [];
    expect(scan(chunks(`x${text}`)).calls).toEqual([]);
    expect(
      scan(chunks(`<set_file><name>a</name><content><![CDATA[${text}x]]></content></set_file>`)).calls,
    ).toHaveLength(1);
  }
});

test.each([
  ["backticks", "Use `<clock></clock>`.", "clock"],
  ["a fence", "I will check:\n```xml\n<clock></clock>\n```\n", "clock"],
  ["a tilde fence", "~~~\n<clock></clock>\n~~~", "clock"],
  ["a think block", "<think>\n<clock></clock>\n</think>", "clock"],
  ["a think block before an answer", "<think>\n<clock></clock>\n</think>It is noon.", undefined],
  ["an explanation", `\`\`\`\n<clock></clock>\n\`\`\`\n${"This is how a call is written. ".repeat(8)}`, undefined],
])("a call quoted in %s is not run", (_, reply, meant) => {
  expect(scan(reply)).toMatchObject({ calls: [], problem: undefined, meant });
});

test("a stray backtick does not hide the call below it", () => {
  expect(scan("It`s late.\n<clock></clock>").calls).toHaveLength(1);
});

test.each([
  ["I will use <terminal> for this."],
  ["Wrap it in <div><span>x</span></div>."],
  ["<details>\n<summary>More</summary>\nText\n</details>"],
  ["It returns Array<string> or Map<K, V>, when a < b."],
])("takes %j for prose", (reply) => {
  expect(scan(reply)).toMatchObject({ text: reply, calls: [], problem: undefined });
});

test.each([
  ["<terminal><command>ls</cmd></terminal>", { kind: "unclosed_parameter", tool: "terminal", parameter: "command" }],
  ["<terminal><command>ls</command>", { kind: "unclosed_call", tool: "terminal" }],
  ["<terminal>ls</terminal>", { kind: "loose_text", tool: "terminal" }],
  ["<write_file><name>a</name></write_file>", { kind: "unknown_tool", tool: "write_file" }],
  ["<bash>ls</bash>", { kind: "unknown_tool", tool: "bash" }],
  ["<terminal>{command: ls}</terminal>", { kind: "bad_json", tool: "terminal" }],
  ["<tool_call>terminal ls</tool_call>", { kind: "foreign_call", tool: "tool_call" }],
])("names what is wrong with %j", (reply, problem) => {
  expect(scan(reply)).toMatchObject({ calls: [], problem });
});

test("a parameter closed with its neighbour's tag does not swallow the next edit", () => {
  const edit = (close: string) => `<old_text>a</${close}><new_text>b</new_text>`;
  expect(scan(`<edit_file><name>f</name>${edit("new_text")}${edit("old_text")}</edit_file>`).calls).toEqual([]);
});

test.each([
  '<function_calls>\n<invoke name="terminal">\n<parameter name="command">ls</parameter>\n</invoke>\n</function_calls>',
  "<tool_call>\n<function=terminal>\n<parameter=command>\nls\n</parameter>\n</function>\n</tool_call>",
  '<tool_call>{"name": "terminal", "arguments": {"command": "ls"}}</tool_call>',
  '<function=terminal>{"command": "ls"}</function>',
  '<terminal command="ls"/>',
])("converts %j", (reply) => {
  const { calls, text } = scan(reply);
  const args = calls.map((call) => [call.name, "json" in call ? call.json : Object.fromEntries(call.parameters)]);
  expect(args).toEqual([["terminal", { command: "ls" }]]);
  expect(text.trim()).toBe("");
});
