import type { Toolbox } from "../../src/toolkit/tool-entry.js";
import { AppTool } from "./apps/app.js";
import { InstalledAppsTool } from "./apps/installed-apps.js";
import { SystemControlTool } from "./control/system-control.js";
import { ProcessInfoTool } from "./info/process-info.js";
import { SystemInfoTool } from "./info/system-info.js";
import { ManPageTool } from "./man-page.js";

export function systemToolbox(): Toolbox {
  const classes = [ManPageTool, SystemInfoTool, ProcessInfoTool, InstalledAppsTool, AppTool, SystemControlTool];
  return { tools: classes.map((Class) => new Class()) };
}
