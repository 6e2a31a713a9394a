import type { Command, Programs } from "../programs/programs.js";

export interface PackageManager {
  /** Prints a line for each installed package. */
  list: Command;
  /** Takes the words to look for. Where it can, it reads only what is on the disk. */
  search: Command;
  /** Takes the packages' names. */
  install: Command;
  needsRoot: boolean;
  /** The line for a package, from a line of `list`. */
  installed?(line: string): string | undefined;
}

const RPM: Command = ["rpm", "-qa", "--queryformat", "%{NAME} %{VERSION}\\n"];

const MANAGERS: readonly PackageManager[] = [
  {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: dpkg's own syntax
    list: ["dpkg-query", "--show", "--showformat", "${db:Status-Status} ${Package} ${Version}\\n"],
    installed: (line) => /^installed (.*)/.exec(line)?.[1],
    search: ["apt-cache", "search"],
    install: ["apt", "install"],
    needsRoot: true,
  },
  { list: RPM, search: ["dnf", "--cacheonly", "search"], install: ["dnf", "install"], needsRoot: true },
  { list: ["pacman", "-Q"], search: ["pacman", "-Ss"], install: ["pacman", "-S"], needsRoot: true },
  { list: RPM, search: ["zypper", "--no-refresh", "search"], install: ["zypper", "install"], needsRoot: true },
  { list: ["apk", "list", "--installed"], search: ["apk", "search"], install: ["apk", "add"], needsRoot: true },
  { list: ["brew", "list", "--versions"], search: ["brew", "search"], install: ["brew", "install"], needsRoot: false },
  { list: ["winget", "list"], search: ["winget", "search"], install: ["winget", "install"], needsRoot: false },
];

export function packageManager(programs: Programs): PackageManager | undefined {
  return MANAGERS.find(({ search }) => programs.find(search[0]));
}
