export const RESOURCES = ["audio", "microphone", "bluetooth", "wifi", "power_mode", "brightness"] as const;
export type Resource = (typeof RESOURCES)[number];

/** One program's way to read and change a resource. */
export interface Backend {
  program: string;
  /** The arguments of each run that reads the state. */
  get: string[][];
  /** Turns what those runs print into a few words. */
  state(output: string): string | undefined;
  /** The arguments that set one of the resource's words, or a percentage from 0 to 100. */
  set(value: string): string[];
}

export interface Control {
  words: readonly string[];
  takesPercent?: boolean;
  /** In order of preference. */
  backends: readonly Backend[];
}

const TUNED_PROFILES: Record<string, string> = { "power-saver": "powersave", performance: "throughput-performance" };

export const CONTROLS: Record<Resource, Control> = {
  audio: sound("sink", "Master", ["mute", "unmute"]),
  microphone: sound("source", "Capture", ["nocap", "cap"]),
  bluetooth: {
    words: ["on", "off"],
    backends: [
      {
        program: "bluetoothctl",
        get: [["show"]],
        state: (output) => ({ yes: "on", no: "off" })[/Powered: (\w+)/.exec(output)?.[1] ?? ""],
        set: (value) => ["power", value],
      },
      rfkill("bluetooth"),
    ],
  },
  wifi: {
    words: ["on", "off"],
    backends: [
      {
        program: "nmcli",
        get: [["radio", "wifi"]],
        state: (output) => ({ enabled: "on", disabled: "off" })[output.trim()],
        set: (value) => ["radio", "wifi", value],
      },
      rfkill("wlan"),
    ],
  },
  power_mode: {
    words: ["power-saver", "balanced", "performance"],
    backends: [
      { program: "powerprofilesctl", get: [["get"]], state: (output) => output.trim(), set: (value) => ["set", value] },
      {
        program: "tuned-adm",
        get: [["active"]],
        state: (output) => /profile: (.*)/.exec(output)?.[1],
        set: (value) => ["profile", TUNED_PROFILES[value] ?? value],
      },
    ],
  },
  brightness: {
    words: [],
    takesPercent: true,
    backends: [
      {
        // Without the class, a machine with no backlight would have a keyboard light changed.
        program: "brightnessctl",
        get: [["--class=backlight", "--machine-readable", "info"]],
        state: percentIn,
        set: (value) => ["--class=backlight", "set", `${value}%`],
      },
      { program: "xbacklight", get: [["-get"]], state: rounded, set: (value) => ["-set", value] },
      { program: "light", get: [["-G"]], state: rounded, set: (value) => ["-S", value] },
    ],
  },
};

function sound(side: "sink" | "source", alsa: string, [alsaMute, alsaUnmute]: [string, string]): Control {
  const pipewire = `@DEFAULT_AUDIO_${side.toUpperCase()}@`;
  const pulse = `@DEFAULT_${side.toUpperCase()}@`;
  const flag = (value: string): string | undefined => ({ mute: "1", unmute: "0" })[value];
  const level = (percent: string | undefined, muted: boolean): string | undefined =>
    percent && `${percent}, ${muted ? "muted" : "not muted"}`;
  const backends: Backend[] = [
    {
      program: "wpctl",
      get: [["get-volume", pipewire]],
      state: (output) => level(rounded(output.replace("Volume:", ""), 100), output.includes("[MUTED]")),
      set: (value) => [flag(value) ? "set-mute" : "set-volume", pipewire, flag(value) ?? String(Number(value) / 100)],
    },
    {
      program: "pactl",
      get: [
        [`get-${side}-volume`, pulse],
        [`get-${side}-mute`, pulse],
      ],
      state: (output) => level(percentIn(output), output.includes("Mute: yes")),
      set: (value) => [`set-${side}-${flag(value) ? "mute" : "volume"}`, pulse, flag(value) ?? `${value}%`],
    },
    {
      program: "amixer",
      get: [["sget", alsa]],
      state: (output) => level(percentIn(output), output.includes("[off]")),
      set: (value) => ["sset", alsa, { mute: alsaMute, unmute: alsaUnmute }[value] ?? `${value}%`],
    },
  ];
  return { words: ["mute", "unmute"], takesPercent: true, backends };
}

function rfkill(type: string): Backend {
  return {
    program: "rfkill",
    get: [["list", type]],
    state(output) {
      if (output.includes("Hard blocked: yes")) return "off, by a hardware switch";
      return { yes: "off", no: "on" }[/Soft blocked: (\w+)/.exec(output)?.[1] ?? ""];
    },
    set: (value) => [value === "on" ? "unblock" : "block", type],
  };
}

function percentIn(output: string): string | undefined {
  return /\d+%/.exec(output)?.[0];
}

function rounded(output: string, scale = 1): string | undefined {
  const value = Number.parseFloat(output);
  return Number.isNaN(value) ? undefined : `${Math.round(value * scale)}%`;
}
