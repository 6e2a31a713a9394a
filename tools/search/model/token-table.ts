/** A model's input layer: a row of `width` numbers for each token. */
export interface TokenTable {
  width: number;
  values: Float32Array | Uint8Array | Int8Array;
}

// Field numbers and element types from onnx.proto.
const MODEL_GRAPH = 7;
const GRAPH_INITIALIZER = 5;
const TENSOR = { dims: 1, dataType: 2, rawData: 9 };
const ARRAYS = new Map<unknown, new (buffer: ArrayBuffer) => TokenTable["values"]>([
  [1, Float32Array],
  [2, Uint8Array],
  [3, Int8Array],
]);

/** Finds the matrix with a row for each of `tokens` in an ONNX file. The runtime gives no access to weights. */
export function readTokenTable(onnx: Uint8Array, tokens: number): TokenTable | undefined {
  const [graph] = field(onnx, MODEL_GRAPH);
  for (const tensor of graph instanceof Uint8Array ? field(graph, GRAPH_INITIALIZER) : []) {
    if (!(tensor instanceof Uint8Array)) continue;
    const [rows, width] = field(tensor, TENSOR.dims);
    const [data] = field(tensor, TENSOR.rawData);
    const Values = ARRAYS.get(field(tensor, TENSOR.dataType)[0]);
    if (Number(rows) >= tokens && typeof width === "number" && data instanceof Uint8Array && Values) {
      return { width, values: new Values(new Uint8Array(data).buffer) };
    }
  }
  return undefined;
}

/** The values of one field of a Protocol Buffers message: numbers for varints, bytes for the rest. */
function field(message: Uint8Array, wanted: number): (number | Uint8Array)[] {
  let at = 0;
  const varint = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = message[at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  };
  const bytes = (length: number): Uint8Array => {
    at += length;
    return message.subarray(at - length, at);
  };
  const values = [];
  while (at < message.length) {
    const key = varint();
    const wireType = key & 7;
    const value = wireType === 0 ? varint() : bytes(wireType === 2 ? varint() : wireType === 1 ? 8 : 4);
    if (key >> 3 === wanted) values.push(value);
  }
  return values;
}
