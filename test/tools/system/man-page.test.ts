import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canConfine } from "../../support/sandbox.js";
import { scratch } from "../../support/scratch.js";
import { machine, standIns } from "./support.js";

const man = String.raw`printf 'TAR(1)  Manual\n\nN\bNAME\n       tar - archives\n\nOPTIONS\n       -c  Create.\n\n       -x  Extract.\n\nSEE ALSO\n       zip\n\nTAR 1.0\n'`;

test("gives a manual as plain text, without approval", async () => {
  const { use, asked } = machine({ man });
  expect((await use("man_page", { name: "tar" })).text).toContain(
    "Sections: NAME, OPTIONS, SEE ALSO\n```\nNAME\n tar - archives",
  );
  expect(asked).toEqual([]);
});

test("a section is a number or a heading, and a query picks paragraphs", async () => {
  const { use, runs } = machine({ man });
  expect((await use("man_page", { name: "tar", section: [5, "see also"] })).text).toContain("```\nSEE ALSO\n zip\n```");
  expect((await use("man_page", { name: "git log(1)", query: "extract" })).text).toContain("```\n -x  Extract.\n```");
  expect(runs()).toEqual(["man|5|tar", "man|1|git-log"]);
  expect((await use("man_page", { name: "tar", section: "BUGS" })).text).toContain("It has: NAME, OPTIONS");
});

test("a long manual is read a page at a time", async () => {
  const { use } = machine({ man: 'echo NAME; i=0; while [ $i -lt 9000 ]; do i=$((i+1)); echo "  line $i"; done' });
  const [, last, offset] = /line (\d+)\n```\n.*<offset>(\d+)/.exec((await use("man_page", { name: "long" })).text);
  expect((await use("man_page", { name: "long", offset })).text).toContain(`\`\`\`\n  line ${Number(last) + 1}\n`);
  expect((await use("man_page", { name: "long", offset: 1e9 })).text).toContain("smaller offset");
});

test.each(["-Pecho", "./file", "a/../b", "tar; echo"])("%s is not passed to man", async (name) => {
  const { use, runs } = machine({ man });
  expect((await use("man_page", { name })).text).toContain("not the name of a manual");
  expect(runs()).toEqual([]);
});

test("says so when the manual or man itself is missing", async () => {
  expect((await machine({ man: "exit 16" }).use("man_page", { name: "x" })).text).toContain("no manual for x");
  expect((await machine({}).use("man_page", { name: "x" })).text).toContain("man is not installed");
});

test("never runs a program that the project brought", async () => {
  const { bin, runs } = standIns({ man });
  const { use } = machine({}, { cwd: bin, variables: { PATH: `${bin}:.` } });
  expect((await use("man_page", { name: "tar" })).text).toContain("man is not installed");
  expect(runs()).toEqual([]);
});

test.runIf(canConfine)("the system's programs run in the sandbox", async () => {
  const outside = join(scratch(), "file");
  const { bin } = standIns({ man: `echo >'${outside}'; ${man}` });
  const { use } = machine(
    {},
    { variables: { PATH: `${bin}:${process.env.PATH}` }, toolSettings: { terminal: { sandbox: true } } },
  );
  expect((await use("man_page", { name: "tar" })).text).toContain("tar - archives");
  expect(existsSync(outside)).toBe(false);
});
