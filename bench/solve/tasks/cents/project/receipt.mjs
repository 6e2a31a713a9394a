import { total } from "./cart.mjs";
import { catalog } from "./catalog.mjs";

export function receipt(cart) {
  const lines = Object.entries(cart).map(
    ([id, count]) => `${count} ${catalog[id].name} at ${catalog[id].price.toFixed(2)}`,
  );
  return [...lines, `Total ${total(cart).toFixed(2)}`].join("\n");
}
