const [WIDTH, HEIGHT, PANEL] = [840, 300, 420];
const PLOT = { left: 56, right: 400, top: 44, bottom: 252 };
const COLOURS = { history: "#c2570c", jeeves: "#0b7285" };
const NAMES = { history: "history agent", jeeves: "Jeeves" };

export interface Panel {
  title: string;
  /** One value a step. */
  history: number[];
  jeeves: number[];
}

/** Line charts side by side, as SVG. */
export function chart(panels: readonly Panel[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12" fill="#333">`,
    `<title>${panels.map(({ title }) => title).join("; ")}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...panels.flatMap((panel, index) => [`<g transform="translate(${index * PANEL})">`, ...draw(panel), "</g>"]),
    "</svg>\n",
  ].join("\n");
}

function draw(panel: Panel): string[] {
  const steps = panel.jeeves.length - 1;
  const tick = roundUp(Math.max(...panel.history, ...panel.jeeves) / 5);
  const x = (step: number): string => (PLOT.left + (step / steps) * (PLOT.right - PLOT.left)).toFixed(1);
  const y = (value: number): number => PLOT.bottom - (value / (tick * 5)) * (PLOT.bottom - PLOT.top);
  const short = new Intl.NumberFormat("en", { notation: "compact" });
  const grid = [0, 1, 2, 3, 4, 5].flatMap((n) => [
    `<path d="M${PLOT.left} ${y(n * tick).toFixed(1)}H${PLOT.right}" stroke="#e3e3e3"/>`,
    `<text x="${PLOT.left - 6}" y="${(y(n * tick) + 4).toFixed(1)}" text-anchor="end">${short.format(n * tick)}</text>`,
    `<text x="${x((steps * n) / 5)}" y="${PLOT.bottom + 18}" text-anchor="middle">${Math.round((steps * n) / 5)}</text>`,
  ]);
  const lines = (["history", "jeeves"] as const).flatMap((name, index) => {
    const points = panel[name].map((value, step) => `${x(step)},${y(value).toFixed(1)}`).join(" ");
    return [
      `<polyline points="${points}" fill="none" stroke="${COLOURS[name]}" stroke-width="2"/>`,
      `<text x="${PLOT.left + 10}" y="${PLOT.top + 17 + index * 17}" fill="${COLOURS[name]}" font-weight="bold">${NAMES[name]}</text>`,
    ];
  });
  return [
    `<text x="${PLOT.left}" y="26" font-size="14" font-weight="bold">${panel.title}</text>`,
    `<text x="${x(steps / 2)}" y="${PLOT.bottom + 38}" text-anchor="middle">step</text>`,
    ...grid,
    ...lines,
  ];
}

function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return ([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8].find((factor) => factor * power >= value) ?? 10) * power;
}
