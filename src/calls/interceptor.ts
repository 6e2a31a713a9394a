import type { Advice } from "../permissions/gate.js";
import type { PermittedCall } from "./middleware.js";

/** Sees each of the model's calls before permission is decided. */
export type Interceptor = (call: ProposedCall) => Interception | undefined | Promise<Interception | undefined>;

export type ProposedCall = Omit<PermittedCall, "byUser">;

export interface Interception {
  /** Refuses the call, with this text for the model. */
  refusal?: string;
  /** Arguments to use instead. They are validated, and permission is decided on them. */
  args?: Record<string, unknown>;
  advice?: Advice;
  /** For the model, after the call's result. */
  note?: string;
}
