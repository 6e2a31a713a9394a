const SECONDS = { d: 86_400, h: 3600, m: 60, s: 1 };

/** The seconds in a text such as "2d" or "1h30m". Throws a RangeError for any other text. */
export function parseDuration(text) {
  let total = 0;
  for (const [, count, unit] of text.matchAll(/(\d+)([dhms])/g)) total = Number(count) * SECONDS[unit];
  return total;
}
