import { readFile } from "node:fs/promises";
import * as os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import * as system from "systeminformation";
import { formatSize } from "../../../src/workspace/text-file.js";
import { type Battery, batteries } from "./batteries.js";
import type { ProcessFacts, Topic } from "./topics.js";

/** systeminformation answers from its cache for half a second. */
const SAMPLE_MS = 600;

/** A line for each thing found. None means that the machine has no such thing. */
export const FACTS: Record<Topic, () => Promise<string[]>> = {
  time: async () => [`${new Date()}, ${Intl.DateTimeFormat().resolvedOptions().timeZone}`],
  uptime: async () => [duration(os.uptime() / 60)],
  battery: async () => (await batteries()).map(describeCharge),
  battery_health: async () => (await batteries()).map(describeHealth),
  gpu: async () =>
    (await system.gpu()).map(({ vendor, model, vram }) =>
      join(`${vendor} ${model}`, vram && formatSize(vram * 2 ** 20)),
    ),
  async cpu() {
    const [cpu, { avg }] = await Promise.all([system.cpu(), system.cpuCurrentSpeed()]);
    const load = os.loadavg()[0];
    const cores = `${cpu.physicalCores} cores, ${cpu.cores} threads`;
    return [join(`${cpu.manufacturer} ${cpu.brand}`, cores, avg && `${avg} GHz`, load && `load ${load.toFixed(2)}`)];
  },
  async memory() {
    const { total, available, swaptotal, swapused } = await system.mem();
    return [join(usage(total - available, available, total), swaptotal && `swap ${formatSize(swapused)} used`)];
  },
  disk: async () =>
    (await system.fsSize()).map(({ mount, type, used, available, size }) =>
      join(`${mount} (${type})`, usage(used, available, size)),
    ),
  // systeminformation's osInfo() looks the host's name up, which may ask the network.
  async os() {
    const release = await readFile("/etc/os-release", "utf8").catch(() => "");
    const name = /^PRETTY_NAME="?([^"\n]+)/m.exec(release)?.[1] ?? os.version();
    return [join(name, `${os.type()} ${os.release()}`, os.machine(), `host ${os.hostname()}`)];
  },
  network: async () =>
    Object.entries(os.networkInterfaces())
      .filter(([, addresses]) => addresses?.some(({ internal }) => !internal))
      .map(([name, addresses = []]) => join(name, ...addresses.map(({ cidr }) => cidr))),
};

/** The first reading is each process's share since it started. The second is its share now. */
export async function processes(): Promise<ProcessFacts[]> {
  await system.processes();
  await sleep(SAMPLE_MS);
  return (await system.processes()).list
    .filter(({ pid }) => pid !== process.pid)
    .map(({ pid, name, user, cpu, memRss }) => ({ pid, name, user, cpu: cpu || 0, bytes: memRss * 1024 }));
}

export function describeCharge({ model, percent, status, minutesLeft }: Battery): string {
  return join(
    model,
    percent !== null && `${Math.round(percent)}%`,
    status,
    minutesLeft && `${duration(minutesLeft)} left`,
  );
}

export function describeHealth({ model, health, cycles }: Battery): string {
  const capacity = health ? `holds ${Math.round(health * 100)}% of its design capacity` : "design capacity unknown";
  return join(model, capacity, cycles && `${cycles} cycles`);
}

function usage(used: number, available: number, total: number): string {
  return `${formatSize(used)} used and ${formatSize(available)} available of ${formatSize(total)}`;
}

function duration(minutes: number): string {
  const days = Math.floor(minutes / 1440);
  return `${days ? `${days} d ` : ""}${Math.floor(minutes / 60) % 24} h ${Math.floor(minutes % 60)} min`;
}

function join(...parts: (string | number | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}
