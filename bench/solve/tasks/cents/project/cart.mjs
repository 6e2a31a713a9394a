import { catalog } from "./catalog.mjs";

export function total(cart) {
  return Object.entries(cart).reduce((sum, [id, count]) => sum + catalog[id].price * count, 0);
}
