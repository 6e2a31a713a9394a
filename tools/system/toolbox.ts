import type { Toolbox } from "../../src/toolkit/tool-entry.js";
import { AppTool } from "./app.js";
import { InstalledAppsTool } from "./installed-apps.js";
import { ManPageTool } from "./man-page.js";
import { ProcessInfoTool } from "./process-info.js";
import { SystemControlTool } from "./system-control.js";
import { SystemInfoTool } from "./system-info.js";

export function systemToolbox(): Toolbox {
  const classes = [ManPageTool, SystemInfoTool, ProcessInfoTool, InstalledAppsTool, AppTool, SystemControlTool];
  return { tools: classes.map((Class) => new Class()) };
}
