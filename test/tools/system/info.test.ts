import { release, totalmem } from "node:os";
import { expect, test } from "vitest";
import { formatSize } from "../../../src/workspace/text-file.js";
import { kernelBatteries } from "../../../tools/system/info/batteries.js";
import { describeCharge, describeHealth } from "../../../tools/system/info/facts.js";
import { TOPICS } from "../../../tools/system/info/topics.js";
import { scratch } from "../../support/scratch.js";
import { machine } from "./support.js";

const real = () => machine({}, { variables: { PATH: process.env.PATH }, permissions: { mode: "plan" } });

test("system_info reports every topic of this machine, even in plan mode", async () => {
  const { text } = await real().use("system_info");
  for (const topic of TOPICS) expect(text).toContain(`\n${topic}: `);
  expect(text).toContain(release());
  expect(text).not.toMatch(/undefined|NaN|could not be read/);
});

test("system_info reports one topic, and names the topics for a wrong one", async () => {
  const { use } = real();
  expect((await use("system_info", { topic: "memory" })).text).toMatch(
    new RegExp(`^memory: .* of ${formatSize(totalmem())}`),
  );
  expect((await use("system_info", { topic: "weather" })).text).toContain("battery_health");
});

test("process_info ranks and finds processes", async () => {
  const { use } = real();
  expect((await use("process_info", { sort: "memory", limit: 2 })).text).toMatch(/^2 of \d+ processes, by memory/);
  expect((await use("process_info", { query: process.pid })).text).toMatch(
    new RegExp(`\n${process.pid}\t[\\d.]+%\t[\\d.]+ [MG]B\t`),
  );
});

test("batteries are read in either of the kernel's units, and a mouse's is left out", async () => {
  const event = (values: string) =>
    values
      .split(" ")
      .map((value) => `POWER_SUPPLY_${value}\n`)
      .join("");
  const folder = scratch({
    "AC/uevent": event("NAME=AC ONLINE=1"),
    "BAT0/uevent": event(
      "NAME=BAT0 STATUS=Discharging CAPACITY=50 ENERGY_FULL_DESIGN=50000 ENERGY_FULL=40000 ENERGY_NOW=20000 POWER_NOW=8000 CYCLE_COUNT=12",
    ),
    "BAT1/uevent": event(
      "NAME=BAT1 STATUS=Charging CAPACITY=0 CHARGE_FULL_DESIGN=4000 CHARGE_FULL=3000 CHARGE_NOW=1 CURRENT_NOW=5",
    ),
    "mouse/uevent": event("NAME=mouse SCOPE=Device CAPACITY=9"),
  });
  const found = await kernelBatteries(folder);
  expect(found.map(describeCharge)).toEqual(["BAT0, 50%, Discharging, 2 h 30 min left", "BAT1, 0%, Charging"]);
  expect(found.map(describeHealth)).toEqual([
    "BAT0, holds 80% of its design capacity, 12 cycles",
    "BAT1, holds 75% of its design capacity",
  ]);
});
