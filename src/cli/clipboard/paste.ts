import { getNativeClipboard } from "@earendil-works/pi-tui";
import { savePastedImage } from "../input/pasted-image.js";
import { outputOf, type Program, powerShell } from "./programs.js";

/** The formats that models take, by how their files start. */
const FORMATS = { png: /^\x89PNG/, jpeg: /^\xff\xd8\xff/, gif: /^GIF8/, webp: /^RIFF.{4}WEBP/s };
const PRINT_IMAGE = [
  "Add-Type -AssemblyName System.Windows.Forms, System.Drawing",
  "$bytes = New-Object IO.MemoryStream",
  "[Windows.Forms.Clipboard]::GetImage().Save($bytes, [Drawing.Imaging.ImageFormat]::Png)",
  "$bytes.WriteTo([Console]::OpenStandardOutput())",
].join("; ");

type ImageReader = () => Promise<Uint8Array | null | undefined> | undefined;

/** Saves the clipboard's image, and gives its path. Undefined when the clipboard holds none. */
export async function saveClipboardImage(): Promise<string | undefined> {
  for (const read of imageReaders()) {
    const bytes = await read()?.catch(() => undefined);
    const start = Buffer.from(bytes?.subarray(0, 12) ?? []).toString("latin1");
    const [extension] = Object.entries(FORMATS).find(([, signature]) => signature.test(start)) ?? [];
    if (bytes && extension) return savePastedImage(bytes, extension);
  }
  return undefined;
}

export async function clipboardText(): Promise<string | undefined> {
  const wayland = process.env.WAYLAND_DISPLAY && (await outputOf(["wl-paste", "--no-newline", "--type", "text"]));
  const native = () => getNativeClipboard()?.getText();
  return wayland?.toString() || (await native()?.catch(() => undefined)) || undefined;
}

function imageReaders(): ImageReader[] {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  const run = (program: Program) => () => outputOf(program);
  return [
    ...(WAYLAND_DISPLAY ? [run(["wl-paste", "--type", "image"])] : []),
    () => getNativeClipboard()?.getImage(),
    ...(DISPLAY ? [run(["xclip", "-selection", "clipboard", "-target", "image/png", "-out"])] : []),
    ...powerShell(PRINT_IMAGE).map(run),
  ];
}
