import fc from "fast-check";
import { expect, test } from "vitest";
import { StateEncoder } from "../../src/sessions/state-encoder.js";

test("every value in a series is encoded as JSON.stringify would, whichever long texts recur", () => {
  const long = fc.constantFrom('"→\n', "\ud83d\\", "text 0.5", "$&").map((unit) => unit.repeat(300));
  const value = fc.object({ values: [long, fc.string(), fc.integer(), fc.constant(undefined)], maxDepth: 2 });
  fc.assert(
    fc.property(fc.array(value, { maxLength: 4 }), (values) => {
      const encoder = new StateEncoder();
      for (const one of values) expect(encoder.encode(one).toString()).toBe(JSON.stringify(one));
    }),
    { seed: 1 },
  );
});
