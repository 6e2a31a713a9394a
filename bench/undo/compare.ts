import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { modelServer } from "../../test/support/model-server.js";
import { contentOf, median, pathOf, plantTree } from "./tree.js";

const CHANGED_FILES = 5000;
const REPOSITORY_FILES = 50_000;
const THINKING_MS = 3000;

/** One installed command, at work in a project, with a home folder that starts empty. */
interface Trial {
  program: string;
  root: string;
  home: string;
}

/** Times this build and an earlier release by turns, through their commands, and checks each undo. */
export async function compareWithRelease(installation: string, rounds: number, folder: string): Promise<void> {
  const earlier = resolve(installation, "node_modules/jeevescli/dist/jeeves.js");
  if (!existsSync(earlier)) throw new Error(`${earlier} is missing. Run npm install in ${installation} first.`);

  async function compare(title: string, root: string, measure: (trial: Trial) => Promise<number>): Promise<void> {
    const sides = [earlier, resolve("dist/jeeves.js")].map((program) => ({ program, times: [] as number[] }));
    for (let round = 0; round < rounds; round++) {
      for (const { program, times } of sides) {
        const home = mkdtempSync(join(folder, "home-"));
        times.push(await measure({ program, root, home }));
        rmSync(home, { recursive: true });
      }
    }
    const [before = 0, now = 0] = sides.map(({ times }) => Math.round(median(times)));
    console.log(`${title}: ${now} ms against ${before} ms, a ratio of ${(now / before).toFixed(2)}`);
  }

  const project = join(folder, "project");
  plantTree(project, CHANGED_FILES);
  await compare(`Undo of a command that changed ${CHANGED_FILES} files`, project, largeUndo);

  const repository = join(folder, "repository");
  plantTree(repository, REPOSITORY_FILES);
  await commitAll(repository, folder);
  await compare(`The first command in a repository of ${REPOSITORY_FILES} files`, repository, firstCommand);
  await compare(`The same, if the model takes ${THINKING_MS / 1000} s to reply`, repository, (trial) =>
    firstCommand(trial, THINKING_MS),
  );
}

/** The whole of `jeeves undo`, its start included. */
async function largeUndo(trial: Trial): Promise<number> {
  await runCommand(trial, "find . -name '*.ts' -exec sed -i s/const/let/ {} +");
  return undoAndCheck(trial, CHANGED_FILES);
}

async function firstCommand(trial: Trial, thinking = 0): Promise<number> {
  const wait = await runCommand(trial, "find p0/m0 -name file0.ts -exec sed -i s/const/let/ {} +", thinking);
  await undoAndCheck(trial, 1);
  return wait;
}

/** Milliseconds from the reply that holds the command to the request that holds its result. */
async function runCommand(trial: Trial, command: string, thinking = 0): Promise<number> {
  let repliedAt = 0;
  const reply = async (): Promise<string> => {
    await sleep(thinking);
    repliedAt = performance.now();
    return `<terminal><command>${command}</command></terminal>`;
  };
  const server = await modelServer([reply, "Done."]);
  try {
    await jeeves(trial, "-p", "Run it", "--mode", "yolo", "--base-url", server.url, "--model", "any");
    const [, second] = server.requests;
    if (!second?.prompt.includes("exit 0")) throw new Error(`${trial.program} did not run the command.`);
    return second.at - repliedAt;
  } finally {
    await server.close();
  }
}

async function undoAndCheck(trial: Trial, files: number): Promise<number> {
  const isOriginal = (index: number): boolean => readFileSync(pathOf(trial.root, index), "utf8") === contentOf(index);
  const indexes = Array.from({ length: files }, (_, index) => index);
  if (indexes.some(isOriginal)) throw new Error("The command left a file unchanged.");
  const start = performance.now();
  await jeeves(trial, "undo");
  const time = performance.now() - start;
  if (!indexes.every(isOriginal)) throw new Error(`${trial.program} did not restore every file.`);
  return time;
}

/** As in a fresh clone, the objects are in one pack. */
async function commitAll(root: string, home: string): Promise<void> {
  const settings = ["user.name=bench", "user.email=bench@example.com", "core.bigFileThreshold=1"];
  for (const args of [["init"], ["add", "--all"], ["commit", "--quiet", "--message=First"]]) {
    await run("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], root, home);
  }
}

function jeeves({ program, root, home }: Trial, ...args: string[]): Promise<unknown> {
  return run(process.execPath, [program, ...args], root, home);
}

function run(file: string, args: string[], cwd: string, home: string): Promise<unknown> {
  const env = { PATH: process.env.PATH, HOME: home, USERPROFILE: home, API_KEY: "dummy" };
  const running = promisify(execFile)(file, args, { cwd, env });
  running.child.stdin?.end();
  return running;
}
