import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { builtInTools } from "../../tools/index.js";
import { call, harness } from "../support/agent.js";
import { scratch } from "../support/scratch.js";
import { rows, SET_FILE, TERMINAL } from "./support.js";

const SECRET = "hunter2";
const ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null" };

/** A repository whose .env is in its first commit and its stash, and has changed since. */
function repository(options) {
  const root = scratch({
    ".env": `KEY=${SECRET}\n`,
    ".gitignore": ".env\n",
    "README.md": "KEY\n",
    "yarn.lock": "",
    "pkg/deep/Cargo.lock": "",
    "pkg/main.rs": "",
    "src/a.ts": "KEY\n",
  });
  const sh = (script) => execFileSync("bash", ["--norc", "-c", script], { cwd: root, env: ENV, encoding: "utf8" });
  sh(`git init -q; git config user.name T; git config user.email t@example.com; git add -f .; git commit -qm one
    echo 2 >> README.md; git commit -qam two; echo A=${SECRET} >> .env; git stash -q
    echo B=${SECRET} >> .env; echo 3 >> README.md`);
  const permissions = new Permissions(options, new Workspace(root));
  const judge = async (tool, access) =>
    (await permissions.authorize(tool, [access], new AbortController().signal)).reason ?? "allowed";
  return { root, sh, judge, run: (command) => judge(TERMINAL, { kind: "command", command, cwd: root }) };
}

/** One repository serves a whole table, since judging changes nothing. */
async function outcomes({ run }, commands, passes) {
  const wrong = [];
  for (const command of commands) {
    const outcome = await run(command);
    if (!passes(outcome)) wrong.push([command, outcome]);
  }
  return wrong;
}

describe("with read(.env) banned in yolo mode", () => {
  const options = { mode: "yolo", disallowed: ["read(.env)"] };

  test("commands that would print its text are stopped", async () => {
    const repo = repository(options);
    const blob = repo.sh("git rev-parse HEAD:.env").trim();
    const commands = rows`
      git diff
      git diff HEAD | cat
      git --no-pager diff -U1 --stat -p
      git diff -- '.e*'
      cd src && git diff
      git -C src diff
      git -c color.ui=never diff
      /usr/bin/env git diff --word-diff-regex=.
      A=1 git diff
      git show HEAD~1
      git show stash
      cd src; git show HEAD:.env
      git log -p
      git log --all -u --oneline --graph
      git log -p -S KEY
      git whatchanged -p
      git stash show -p
      git stash list -p
      git status -vv
      git format-patch --root --stdout HEAD
      git archive HEAD
      git cat-file -p HEAD:.env
      git diff-tree -p --root HEAD~1
      git grep KEY
      git grep KEY HEAD
      git blame .env
      git add -A && git diff --cached
      git ls-files | xargs cat
      git diff --name-only | xargs cat
      git add -A && git diff --cached --name-only | xargs cat
      ls .e* | xargs cat
      grep -r KEY
      grep -R KEY .
      grep -r --label=x KEY .
      grep -r --context 3 KEY
      ./.env
      grep -d recurse KEY .
      LC_CTYPE=C grep -rn KEY
      rg -uu KEY
      rg --passthru -uu KEY
      find . -type f -exec cat {} +
      find . -name '.en*' | xargs head
      find . -name '.en*' -exec base64 {} \;
      cat $(find . -name '.en*')
      cat .en?
      f=.env; cat $f
      for f in .e*; do cat "$f"; done
      echo .env | xargs cat
      tar cf - .
      diff -rN . /nowhere
      python3 -c "print(open('.env').read())"
      python3 <<'E'⏎print(open("./.env").read())⏎E
    `.concat(`git show ${blob}`, `git show -s ${blob}`, `git cat-file -p ${blob}`);
    expect(await outcomes(repo, commands, (outcome) => outcome.includes("read(.env)"))).toEqual([]);
  });

  test("commands that leave it out run, and do leave it out", async () => {
    const repo = repository(options);
    const commands = rows`
      git diff README.md
      git diff -- . ':!.env'
      git diff -- . ':(exclude).env'
      git diff --stat
      git diff --name-only
      git diff --cached
      git status
      git log --stat
      git log -p -1
      git log -p -- src
      git show
      git show HEAD:README.md
      git grep KEY -- src
      grep -r KEY . --exclude=.env
      grep -r KEY src
      rg KEY .
      find . -type f ! -name .env -not -path './.git/*' -exec grep KEY {} +
      node -e 'console.log(process.env.KEY)'
    `;
    expect(await outcomes(repo, commands, (outcome) => outcome === "allowed")).toEqual([]);
    expect(repo.sh(commands.join("\n"))).not.toContain(SECRET);
  });

  test("a search of the changed files needs no approval, unless it is among them", async () => {
    const { run } = repository({ disallowed: options.disallowed });
    expect(await run("git diff --name-only HEAD~1 HEAD | xargs grep -n KEY")).toBe("allowed");
    expect(await run("git diff --name-only | xargs grep -n KEY")).toContain("disallowed by read(.env)");
    expect(await run("git diff --name-only --stat HEAD~1 HEAD | xargs grep KEY")).toContain("needs approval");
  });

  test("the model sees no secret after git diff, and is told how to go on", async () => {
    const { step, prompt } = harness({ cwd: repository(options).root, tools: builtInTools, permissions: options });
    const [refused] = await step(call("terminal", { command: "git diff" }));
    expect(refused).toMatchObject({ status: "refused", text: expect.stringContaining("':!NAME'") });
    expect((await step(call("terminal", { command: "git diff -- . ':!.env'" })))[0].text).toContain("README.md");
    expect(await prompt()).not.toContain(SECRET);
  });

  test("code and another program's arguments that name it are asked about", async () => {
    const { judge } = repository(options);
    const use = (detail) => judge({ name: "fs__read", effect: "read" }, { kind: "action", description: "Use", detail });
    expect(await use('{ "path": ".env" }')).toContain("read(.env)");
    expect(await use('{ "path": "README.md" }')).toBe("allowed");
  });

  test("judging runs no program that the repository names", async () => {
    const { sh, run, root } = repository(options);
    writeFileSync(join(root, ".gitattributes"), "* filter=x diff=x\n");
    for (const key of ["core.fsmonitor", "filter.x.clean", "diff.x.textconv", "diff.external"]) {
      sh(`git config ${key} 'touch ran; cat'`);
    }
    sh("touch src/a.ts");
    for (const command of ["git diff", "git log -p -S KEY", "git grep KEY"])
      expect(await run(command)).toContain(".env");
    expect(existsSync(join(root, "ran"))).toBe(false);
  });
});

test("with no ban, a diff that would show a secret asks, and others do not", async () => {
  const { run } = repository({});
  for (const command of ["git diff", "git log -p", "git grep KEY"])
    expect(await run(command)).toContain("may hold secrets");
  for (const command of ["git diff README.md", "git show", "git log"]) expect(await run(command)).toBe("allowed");
});

describe("with write(*.lock) banned in yolo mode", () => {
  const options = { mode: "yolo", disallowed: ["write(*.lock)"] };

  test("a command that names such a file or its folder is stopped, whichever program it is", async () => {
    const commands = rows`
      git rm yarn.lock
      git rm -r pkg
      git rm '*.lock'
      git rm 'yarn.*'
      git -C pkg rm deep/Cargo.lock
      git mv yarn.lock old
      git checkout HEAD~1 -- yarn.lock
      git restore .
      git clean -fdx
      git diff --output=yarn.lock
      rm -rf pkg
      rm -r p*
      rm yarn.{lock,tmp}
      mv pkg old
      cp -r src/. pkg
      rsync -a --delete src/ pkg/
      ln yarn.lock other
      perl -pi -e s/a/b/ yarn.lock
      sort -o yarn.lock README.md
      curl -oyarn.lock http://localhost
      patch yarn.lock fix.diff
      npx rimraf pkg
      npx prettier --write yarn.lock
      never-heard-of-it --out=new.lock
      tar -xf a.tar -C pkg
      awk '{print > "yarn.lock"}' README.md
      sed -n 'w yarn.lock' README.md
      python3 -c "open('yarn.lock', 'w')"
      python3 -c "import shutil; shutil.rmtree('pkg')"
      node -e 'fs.writeFileSync("new.lock", "")'
      python3 - <<'E'⏎import os⏎os.remove("pkg/deep/Cargo.lock")⏎E
      echo 'os.remove("yarn.lock")' | python3
      find . -name '*.lock' -delete
      find pkg -type f -exec rm {} +
      find . -name deep -exec rm -r {} +
      find . -name 'y*' | xargs rm
      ls *.lock | xargs rm
      rm $(ls *.lock)
      f=yarn.lock; rm $f
      for f in *.lock; do echo > $f; done
      cd pkg/deep && tool Cargo.lock
      sudo tool yarn.lock
      bash -c 'tool yarn.lock'
    `;
    const stopped = (outcome) => outcome.includes("write(*.lock)");
    expect(await outcomes(repository(options), commands, stopped)).toEqual([]);
  });

  test("reading it, and ordinary work beside it, need no approval", async () => {
    const commands = rows`
      cat yarn.lock | tool
      grep -r x pkg
      cp yarn.lock backup
      git add . yarn.lock && git commit -m "Update yarn.lock"
      git checkout -b topic
      git diff yarn.lock
      npm install
      pip install -e .
      pytest pkg
      mkdir -p pkg && touch pkg/new.rs
      cp README.md pkg
      rm -r src pkg/main.rs
      find . -name '*.pyc' -delete
      find . -name __pycache__ -exec rm -r {} +
      echo yarn.lock >> .gitignore
      python3 -c "import threading; self.lock = threading.Lock()"
    `;
    expect(await outcomes(repository(options), commands, (outcome) => outcome === "allowed")).toEqual([]);
  });

  test("outside the repository, a folder is asked about only if a rule names a place in it", async () => {
    const outside = scratch({ "a/keys/id": "", "b/other.lock": "" });
    const { run } = repository({ mode: "yolo", disallowed: ["write(*.lock)", `read(${outside}/a/keys)`] });
    expect(await run(`tar cf x.tar ${outside}`)).toContain("which holds");
    expect(await run(`tool ${outside}/b`)).toBe("allowed");
  });

  test("the question cannot be answered with always", async () => {
    const asked = [];
    await repository({ ...options, approve: (request) => asked.push(request) > 0 }).run("git rm yarn.lock");
    expect(asked).toMatchObject([{ reason: expect.stringContaining("it names yarn.lock"), always: undefined }]);
  });
});

test.each([
  ["git config core.hooksPath pkg", "controls git"],
  ["rm -rf .git/hooks; ln -s ../pkg .git/hooks", "controls git"],
  ["git config core.hooksPath .", "allowed"],
  ["git config core.hooksPath /dev/null", "allowed"],
])("after `%s`, an edit of pkg/pre-push in auto-edit mode: %s", async (setup, outcome) => {
  const { root, sh, judge, run } = repository({ mode: "auto-edit" });
  sh(setup);
  expect(await judge(SET_FILE, { kind: "write", path: join(root, "pkg/pre-push") })).toContain(outcome);
  expect(await run("ls > /dev/null")).toBe("allowed");
});
