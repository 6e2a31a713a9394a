import { describe, expect, test } from "vitest";
import { scratch } from "../../support/scratch.js";
import { eventually } from "../terminal/support.js";
import { machine } from "./support.js";

const entry = (name: string, more = "") =>
  `[Desktop Entry]\nType=Application\nName=${name}\n${more}\n[Desktop Action a]\nName=Other\n`;

function desktop(scripts = {}, options = {}) {
  const share = scratch({
    "applications/org.paint.desktop": entry("Paint Box", 'Comment=Draws\nExec=paint "two words" 100%% %U'),
    "applications/org.notes.desktop": entry("Note Box"),
    "applications/hidden.desktop": entry("Hidden", "NoDisplay=true"),
  });
  return { share, ...machine(scripts, { variables: { XDG_DATA_DIRS: share, DISPLAY: "stand-in" }, ...options }) };
}

const DEBIAN = {
  "apt-cache": "echo 'libfoo - for paint'; echo 'paint - draws'",
  "dpkg-query": "echo 'installed paint 1.0'; echo 'config-files paint-old 0.9'; echo 'installed zip 3'",
};

describe.runIf(process.platform === "linux")("on Linux", () => {
  test("installed_apps searches every source without approval", async () => {
    const { use, asked } = desktop({
      ...DEBIAN,
      paint: "",
      flatpak: "echo 'Paint org.paint 2'",
      snap: "echo 'Name Version'; echo 'paint 3 stable'",
    });
    expect((await use("installed_apps", { query: "PAINT" })).text).toContain(
      "desktop: Paint Box (org.paint): Draws\nflatpak: Paint org.paint 2\nsnap: paint 3\ncommands: paint\npackages: paint 1.0\n```",
    );
    expect(asked).toEqual([]);
  });

  test("installed_apps lists applications, counts the rest and names what is missing", async () => {
    const { use } = desktop(DEBIAN);
    const { text } = await use("installed_apps");
    expect(text).toContain("desktop 2, flatpak unavailable, snap unavailable, commands 2, packages 2");
    expect(text).not.toContain("zip");
    expect((await use("installed_apps", { source: "snap" })).text).toContain("snap is not installed");
  });

  test.each([
    [{ "gtk-launch": "", gio: "" }, "paint box", "gtk-launch|org.paint"],
    [{ gio: "" }, "Paint", "gio|launch|SHARE/applications/org.paint.desktop"],
    [{ paint: "" }, "org.paint", "paint|two words|100%"],
    [{ xclock: "" }, "xclock", "xclock"],
  ])("app opens with what there is, on approval: %j", async (scripts, name, run) => {
    const { use, runs, asked, share } = desktop(scripts);
    expect((await use("app", { action: "open", name })).status).toBe("ok");
    await eventually(runs).toEqual([run.replace("SHARE", share)]);
    expect(asked).toHaveLength(1);
  });

  test.each([
    ["Box", {}, "org.notes, org.paint"],
    ["xclock --now", {}, "No application"],
    ["/bin/true", {}, "No application"],
    ["xclock", { answer: false }, "declined"],
    ["xclock", { variables: {} }, "no desktop"],
    ["xclock", { toolSettings: { terminal: { sandbox: true } } }, "outside the sandbox"],
  ])("app does not open %s with %j", async (name, options, message) => {
    const { use, runs } = desktop({ xclock: "" }, options);
    expect((await use("app", { action: "open", name })).text).toContain(message);
    expect(runs()).toEqual([]);
  });

  test("app searches the menu and the packages, best first", async () => {
    const { use, runs } = desktop(DEBIAN);
    expect((await use("app", { action: "search", name: "paint" })).text).toMatch(
      /installed: Paint Box.*\npaint - draws\nlibfoo/,
    );
    expect(runs()).toEqual(["apt-cache|search|paint"]);
  });
});

test.each([
  ["apt-cache", "apt install g++ zip"],
  ["dnf", "dnf install g++ zip"],
  ["pacman", "pacman -S g++ zip"],
  ["brew", "brew install g++ zip"],
])("with %s, app shows the user an install command and runs nothing", async (program, command) => {
  const { use, runs, events } = machine({ [program]: "", apt: "", sudo: "" });
  expect((await use("app", { action: "install", name: "g++ zip" })).text).toContain(command);
  expect(events).toContainEqual(expect.objectContaining({ type: "notice", text: expect.stringContaining(command) }));
  expect(runs()).toEqual([]);
});

test.each(["zip; echo", "$(echo)", "-y zip", "./file.deb"])("%s is not a package name", async (name) => {
  expect((await machine(DEBIAN).use("app", { action: "install", name })).text).toContain("not a package name");
});

test("says so when there is no package manager", async () => {
  expect((await machine({}).use("app", { action: "install", name: "zip" })).text).toContain("No known package manager");
});
