/** The part that is used. The package's own types are missing from this version. */
declare module "onnxruntime-node" {
  export interface Runtime {
    InferenceSession: { create(path: string, options: object): Promise<Session> };
    Tensor: new (type: "int64", data: BigInt64Array, dims: number[]) => object;
  }

  export interface Session {
    inputNames: readonly string[];
    run(inputs: Record<string, object | undefined>): Promise<Record<string, { data: Float32Array; dims: number[] }>>;
  }

  const runtime: Runtime;
  export default runtime;
}
