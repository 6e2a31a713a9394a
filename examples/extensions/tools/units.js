// Converts between units.
import { defineTool } from "jeevescli";
import * as z from "zod";

export const celsius = defineTool({
  name: "to_celsius",
  description: "Converts degrees Fahrenheit.",
  effect: "none",
  parameters: z.object({ degrees: z.number() }),
  execute: ({ degrees }) => `${((degrees - 32) * 5) / 9} °C`,
});

export const kilometres = defineTool({
  name: "to_km",
  displayName: "To Kilometres",
  description: "Converts miles.",
  effect: "none",
  parameters: z.object({ miles: z.number() }),
  execute: ({ miles }) => `${miles * 1.609344} km`,
});
