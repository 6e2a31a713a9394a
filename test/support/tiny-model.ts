import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

/** The words of one row mean the same to the model, and nothing like those of another. */
const MEANINGS = [
  ["car", "automobile", "vehicle"],
  ["remove", "delete", "erase"],
  ["picture", "image", "photo"],
  ["money", "payment", "invoice"],
  ["dog", "puppy", "hound"],
  ["rain", "weather", "storm"],
  ["song", "music", "melody"],
  ["bread", "food", "meal"],
];
const SPECIAL = ["[PAD]", "[UNK]", "[CLS]", "[SEP]"];

/** The files of a real ONNX model, small enough to need no download: one layer that looks each token up. */
export function tinyModel(): Record<string, string | Uint8Array> {
  const tokens = [...SPECIAL, ...MEANINGS.flat()];
  const rows = tokens.flatMap((token) => MEANINGS.map((words) => Number(words.includes(token))));
  const table = [
    field(1, tokens.length),
    field(1, MEANINGS.length),
    field(2, 1),
    field(8, "table"),
    field(9, [Buffer.from(Float32Array.from(rows).buffer)]),
  ];
  const gather = [field(1, "table"), field(1, "input_ids"), field(2, "states"), field(4, "Gather")];
  const value = (name, type) => [field(1, name), field(2, [field(1, [field(1, type)])])];
  const graph = [
    field(1, gather),
    field(2, "tiny"),
    field(5, table),
    field(11, value("input_ids", 7)),
    field(12, value("states", 1)),
  ];
  const tokenizer = {
    added_tokens: [],
    normalizer: { type: "BertNormalizer", lowercase: true },
    pre_tokenizer: { type: "BertPreTokenizer" },
    post_processor: { type: "BertProcessing", cls: ["[CLS]", 2], sep: ["[SEP]", 3] },
    decoder: { type: "WordPiece", prefix: "##" },
    model: {
      type: "WordPiece",
      unk_token: "[UNK]",
      continuing_subword_prefix: "##",
      vocab: Object.fromEntries(tokens.map((token, id) => [token, id])),
    },
  };
  return {
    "tokenizer.json": JSON.stringify(tokenizer),
    "onnx/model.onnx": Buffer.concat([field(1, 8), field(7, graph), field(8, [field(2, 13)])]),
  };
}

/** A model hub on loopback. Like the real one, it redirects to where the bytes are. */
export async function modelHub(files = tinyModel()) {
  let gate = Promise.resolve();
  const hub = {
    url: "",
    requests: [] as string[],
    /** Keeps replies back until the function that it returns is called. */
    hold() {
      let release = () => {};
      gate = new Promise<void>((resolve) => (release = resolve));
      return release;
    },
    /** Breaks off in the middle of the weights. */
    drops: false,
  };
  const server = createServer(async ({ url = "" }, reply) => {
    hub.requests.push(url);
    await gate;
    const [, named] = url.split("/resolve/main/");
    if (named)
      return reply.writeHead(named in files ? 302 : 404, named in files ? { location: `/bytes/${named}` } : {}).end();
    const body = Buffer.from(files[url.slice("/bytes/".length)]);
    reply.writeHead(200, { "content-length": body.length });
    if (hub.drops && url.endsWith(".onnx")) reply.write(body.subarray(0, 20), () => reply.destroy());
    else reply.end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  hub.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return hub;
}

/** One field of a Protocol Buffers message. The numbers are those of onnx.proto. */
function field(number: number, value: number | string | Buffer[]): Buffer {
  if (typeof value === "number") return Buffer.from([...varint(number << 3), ...varint(value)]);
  const bytes = typeof value === "string" ? Buffer.from(value) : Buffer.concat(value);
  return Buffer.concat([Buffer.from([...varint((number << 3) | 2), ...varint(bytes.length)]), bytes]);
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)];
}
