import assert from "node:assert/strict";
import { parseDuration } from "./duration.mjs";

assert.equal(parseDuration("1h30m"), 5400);
assert.equal(parseDuration("2d"), 172_800);
assert.throws(() => parseDuration("90x"), RangeError);
assert.throws(() => parseDuration("1h and more"), RangeError);
