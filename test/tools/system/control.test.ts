import { expect, test } from "vitest";
import { machine } from "./support.js";

const PACTL = "echo 'Volume: front-left: 26214 /  40% / -23.88 dB'; echo 'Mute: no'";
const RFKILL = "echo '0: hci0: Bluetooth'; echo ' Soft blocked: yes'; echo ' Hard blocked: no'";

// biome-ignore format: a table
test.each([
  ["audio", "wpctl", "echo 'Volume: 0.40 [MUTED]'", "40%, muted", "get-volume|@DEFAULT_AUDIO_SINK@", "55%", "set-volume|@DEFAULT_AUDIO_SINK@|0.55"],
  ["microphone", "wpctl", "echo 'Volume: 1.00'", "100%, not muted", "get-volume|@DEFAULT_AUDIO_SOURCE@", "unmute", "set-mute|@DEFAULT_AUDIO_SOURCE@|0"],
  ["audio", "pactl", PACTL, "40%, not muted", "get-sink-volume|@DEFAULT_SINK@", "0", "set-sink-volume|@DEFAULT_SINK@|0%"],
  ["microphone", "pactl", PACTL, "40%, not muted", "get-source-mute|@DEFAULT_SOURCE@", "mute", "set-source-mute|@DEFAULT_SOURCE@|1"],
  ["audio", "amixer", "echo ' Mono: Playback 35 [40%] [off]'", "40%, muted", "sget|Master", "100", "sset|Master|100%"],
  ["microphone", "amixer", "echo ' Mono: Capture 35 [40%] [on]'", "40%, not muted", "sget|Capture", "mute", "sset|Capture|nocap"],
  ["bluetooth", "bluetoothctl", "echo ' Powered: yes'", "on", "show", "off", "power|off"],
  ["bluetooth", "rfkill", RFKILL, "off", "list|bluetooth", "on", "unblock|bluetooth"],
  ["wifi", "nmcli", "echo enabled", "on", "radio|wifi", "OFF", "radio|wifi|off"],
  ["wifi", "rfkill", RFKILL, "off", "list|wlan", "off", "block|wlan"],
  ["power_mode", "powerprofilesctl", "echo balanced", "balanced", "get", "power-saver", "set|power-saver"],
  ["power_mode", "tuned-adm", "echo 'Current active profile: powersave'", "powersave", "active", "performance", "profile|throughput-performance"],
  ["brightness", "brightnessctl", "echo intel,backlight,400,40%,1000", "40%", "--class=backlight|--machine-readable|info", "70", "--class=backlight|set|70%"],
  ["brightness", "xbacklight", "echo 39.800000", "40%", "-get", "70", "-set|70"],
  ["brightness", "light", "echo 40.00", "40%", "-G", "70", "-S|70"],
])("%s through %s is read freely and changed on approval", async (resource, program, script, state, get, value, set) => {
  const { use, runs, asked } = machine({ [program]: script });
  expect((await use("system_control", { resource })).text).toBe(`${resource}: ${state} (${program})`);
  expect(runs()).toContain(`${program}|${get}`);
  expect(asked).toEqual([]);
  expect((await use("system_control", { resource, value })).status).toBe("ok");
  expect(runs()).toContain(`${program}|${set}`);
  expect(asked).toMatchObject([{ accesses: [{ detail: `${program} ${set.replaceAll("|", " ")}` }] }]);
});

test("uses the first backend found", async () => {
  const { use } = machine({ amixer: "", pactl: PACTL });
  expect((await use("system_control", { resource: "audio" })).text).toContain("(pactl)");
});

test("a declined change runs nothing", async () => {
  const { use, runs } = machine({ nmcli: "" }, { answer: false });
  expect((await use("system_control", { resource: "wifi", value: "off" })).status).toBe("refused");
  expect(runs()).toEqual([]);
});

test.each(["101", "-5", "+5", "loud", "5; echo", "--help"])("refuses the volume %s before asking", async (value) => {
  const { use, runs, asked } = machine({ pactl: PACTL });
  expect((await use("system_control", { resource: "audio", value })).text).toContain("0-100|mute|unmute");
  expect([runs(), asked]).toEqual([[], []]);
});

test.each([
  [{}, "one of: bluetoothctl, rfkill"],
  [{ bluetoothctl: "echo No default controller available; exit 1" }, "exit 1: No default controller"],
  [{ rfkill: "" }, "no such device"],
])("explains a missing backend or device: %j", async (scripts, message) => {
  expect(await machine(scripts).use("system_control", { resource: "bluetooth" })).toMatchObject({
    status: "failed",
    text: expect.stringContaining(message),
  });
});
