import fc from "fast-check";
import { expect, test } from "vitest";
import { BodyEncoder } from "../../src/models/http/body-encoder.js";

test("each body in a series is encoded exactly as JSON.stringify would", () => {
  const long = fc.constantFrom('"\\\n'.repeat(200), "é😀".repeat(300), "\ud800x".repeat(300));
  const body = fc.dictionary(fc.string(), fc.array(fc.oneof(long, fc.jsonValue()), { maxLength: 4 }), { maxKeys: 4 });
  fc.assert(
    fc.property(fc.array(body, { maxLength: 5 }), (bodies) => {
      const encoder = new BodyEncoder();
      expect(bodies.map((one) => encoder.encode(one)).map(String)).toEqual(bodies.map((one) => JSON.stringify(one)));
    }),
    { seed: 1 },
  );
});
