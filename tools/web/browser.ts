import { ToolError } from "../../src/errors.js";
import { type LaunchContext, launch } from "../system/programs/launch.js";
import { workerFile } from "../system/programs/worker-file.js";

/** Opens a web address in the user's browser, and tells whether one started. */
export async function openInBrowser(url: string, context: LaunchContext): Promise<boolean> {
  // An opener would also start a program for a `file:` or any other scheme.
  if (!/^https?:\/\//i.test(url)) return false;
  try {
    await launch([process.execPath, workerFile("browser"), url], context);
    return true;
  } catch (error) {
    if (error instanceof ToolError) return false;
    throw error;
  }
}
