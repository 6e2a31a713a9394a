import assert from "node:assert/strict";
import { total } from "./cart.mjs";
import { catalog } from "./catalog.mjs";
import { receipt } from "./receipt.mjs";

assert.deepEqual(catalog.tea, { name: "Tea", cents: 110 });
assert.equal(total({ tea: 1, scone: 1 }), 330);
assert.equal(receipt({ tea: 3 }), "3 Tea at 1.10\nTotal 3.30");
