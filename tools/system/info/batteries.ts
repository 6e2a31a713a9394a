import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

export interface Battery {
  model: string;
  status: string;
  percent: number | null;
  minutesLeft: number | null;
  /** What it holds when full, as a share of what it was built to hold. */
  health: number | null;
  cycles: number | null;
}

export async function batteries(): Promise<Battery[]> {
  if (process.platform === "linux") return kernelBatteries("/sys/class/power_supply");
  const { battery } = await import("systeminformation");
  return (await battery()).map((found) => ({
    model: found.model,
    status: found.isCharging ? "Charging" : found.acConnected ? "Not charging" : "Discharging",
    percent: found.percent,
    minutesLeft: found.acConnected ? null : found.timeRemaining,
    health: ratio(found.maxCapacity, found.designedCapacity),
    cycles: found.cycleCount,
  }));
}

/** On Linux systeminformation 6.0 reads only one battery, and gets its design capacity wrong. */
export async function kernelBatteries(folder: string): Promise<Battery[]> {
  const names = await readdir(folder).catch(() => []);
  const events = await Promise.all(names.map((name) => readFile(join(folder, name, "uevent"), "utf8").catch(() => "")));
  return events.flatMap((event) => {
    const text = (key: string): string => new RegExp(`^POWER_SUPPLY_${key}=(.*)`, "m").exec(event)?.[1] ?? "";
    const number = (key: string): number | null => (text(key) ? Math.abs(Number(text(key))) : null);
    const [store, flow] = text("ENERGY_FULL") ? ["ENERGY", "POWER_NOW"] : ["CHARGE", "CURRENT_NOW"];
    if (text("SCOPE") === "Device" || !(text("CAPACITY") || text(`${store}_FULL`))) return [];
    const hours = text("STATUS") === "Discharging" ? ratio(number(`${store}_NOW`), number(flow)) : null;
    return {
      model: text("MODEL_NAME") || text("NAME"),
      status: text("STATUS"),
      percent: number("CAPACITY"),
      minutesLeft: hours && Math.round(hours * 60),
      health: ratio(number(`${store}_FULL`), number(`${store}_FULL_DESIGN`)),
      cycles: number("CYCLE_COUNT"),
    };
  });
}

function ratio(part: number | null, whole: number | null): number | null {
  return part && whole ? part / whole : null;
}
