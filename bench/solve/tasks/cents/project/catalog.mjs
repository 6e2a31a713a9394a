export const catalog = {
  tea: { name: "Tea", price: 1.1 },
  scone: { name: "Scone", price: 2.2 },
};
