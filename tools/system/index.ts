import type { ToolEntry } from "../../src/toolkit/tool-entry.js";

export const systemTools: readonly ToolEntry[] = [
  {
    name: "system",
    summary: "manuals, hardware, processes, apps",
    effect: "read",
    group: "system",
    actions: [
      { name: "man_page", description: "Reads a manual page, or some of its sections" },
      { name: "system_info", description: "Reports the time, hardware, operating system and network" },
      { name: "process_info", description: "Lists the processes that use the most processor time or memory" },
      { name: "installed_apps", description: "Lists installed applications, commands and packages" },
      { name: "app", effect: "execute", description: "Opens or finds an application, or prepares its install command" },
      { name: "system_control", effect: "execute", description: "Reads or sets sound, radios, power and brightness" },
    ],
    load: async () => (await import("./toolbox.js")).systemToolbox(),
  },
];
