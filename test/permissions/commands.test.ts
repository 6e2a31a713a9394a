import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { answering, gate, rows } from "./support.js";

const ASKS = /needs approval/;

test.each(rows`
  ls
  ls -la src .env certs/*
  cat README.md src/*.ts .env.example
  cat < README.md
  head -20 README.md | tail -n 5
  nl -ba src/a.ts | sed -n '10,20p'
  sed -n '/def [a-z]*/,/return/p;$=' src/a.ts
  sed -e 's/a/b/g' README.md
  grep -n "process.env" src/a.ts -A 20
  grep -rn /etc/passwd src
  grep -rn KEY . --include=*.ts
  grep -rn KEY --include '*.md' --exclude-dir=src
  rg KEY src
  rg -t ts KEY
  rg --files
  tree -L 2 -I dist src
  diff -u src README.md
  find . -name '*.pem' -not -path './.git/*' | sort | uniq -c
  git status --short && git --no-pager log --oneline -5; git diff -U5 HEAD~1 -- src
  git show HEAD:src/a.ts
  git branch -a || git remote -v
  cd src && cat ../README.md
  (cd src; ls); cat README.md
  if [ -f .env ]; then echo yes; fi
  ls 2>/dev/null >&2; echo "exit $?"
  echo 'rm -rf . ; $(x) ´y´ > z' # && rm x
  cat <<'END'⏎$(rm x)⏎END
  LC_ALL=C sort -u README.md
  timeout 5 cat README.md
  jq -r .name README.md
  node --version
  command -v git
  grep -RIn KEY src
  grep -rn KEY . --exclude=.env --exclude='*.pem'
  cat README.md | rg KEY
  ls src/{a,b}.ts src/?.ts src/[ab].ts
  sed -n '/a/,/b/{=;p}; 10q' src/a.ts
  sed 's|a/b|c|g; /^[[:space:]]*$/!d' README.md
  awk 'NR>=10 && NR<=20 {printf "%d: %s\n", NR, $0}' src/a.ts
  awk -F: '/a|b/{print $1} NR>9{exit}' README.md
  git -C src log -3 --stat; git branch --contains HEAD; git tag --sort=-v:refname
  find src -name '*.ts' -exec grep -l KEY {} \;
  find . -type f -name '*.ts' -exec grep -n KEY {} + 2>/dev/null | head -20
  find . -name '*.ts' -exec echo "== {} ==" \; -exec sed -n 1,5p {} \;
  find . -name '*.ts' | xargs grep -l KEY | head
  find . -name '*.ts' -print0 2>/dev/null | xargs -0 wc -l
  find . -type f -name '*.ts' | grep -v test | sort | head -5 | xargs -I {} grep -Hn KEY {}
  find . -name '*.ts' -exec grep -l KEY {} \; | xargs grep -l OTHER | xargs cat
  find . -name certs -prune -o -type f ! -name '.*' -exec cat {} +
  find . -name '*.pem' -exec ls -l {} \;
  find src -type f -exec grep -q KEY {} \; -print | xargs -i wc -l {}
  find src -name '*.ts' -exec rg KEY {} +
  wc -l src/**/*.ts src/**
  grep -rl KEY src | xargs grep -n OTHER
  ls -t src/*.ts | head -1 | xargs grep -n KEY
  rg -l KEY src | xargs wc -l
`)("runs unasked: %j", async (command) => {
  expect(await gate().run(command)).toBe("allowed");
});

test("an argument of a megabyte is not followed as a path", async () => {
  expect(await gate({ allowed: ["terminal"] }).run(`tool ${"a/".repeat(500_000)}`)).toBe("allowed");
});

test.each(["ls > X", "cd X", "git log X", "cp a X"])(
  "a path of 20,000 folders gets a verdict in %j",
  async (command) => {
    expect(await gate({ mode: "yolo", disallowed: ["read(b)"] }).run(command.replace("X", "a/".repeat(20_000)))).toBe(
      "allowed",
    );
  },
);

describe("asks", () => {
  test.each(rows`
    ls; rm x
    ls && rm x
    ls || rm x
    ls | rm x
    ls & rm x
    ls⏎rm x
    ls $(rm x)
    ls "a $(rm x)"
    ls ´rm x´
    ls <(rm x)
    ls ＄{a:-$(rm x)}
    ls $((1 + $(rm x)))
    ls > $(rm x)
    A=$(rm x) ls
    (rm x)
    { rm x; }
    ! time rm x
    if ls; then rm x; fi
    while ls; do rm x; done
    case a in a) rm x;; esac
    [[ -n $(rm x) ]]
    ls() { rm x; }
    cat <<END⏎$(rm x)⏎END
    cat <<'END'⏎text⏎END⏎rm x
    cat <<< "$(rm x)"
    timeout 5 rm x
    env A=1 nice -n 5 rm x
    sudo -u nobody rm x
    bash -lc 'ls; rm x'
    eval rm x
    find . -exec rm x \;
  `)("about the part that is not allowed, and a disallowed one is blocked, in %j", async (command) => {
    const allowed = ["ls", "cat", "env", "nice", "sudo", "bash", "eval", "find"].map((name) => `terminal(${name} *)`);
    expect(await gate({ allowed }).run(command)).toContain("it runs `rm x`");
    expect(await gate({ mode: "yolo", disallowed: ["terminal(rm *)"] }).run(command)).toContain("disallowed by");
  });

  test.each(rows`
    sort -o out README.md
    sort -uo out README.md
    sort --out=out README.md
    sort --compress-program=./x README.md
    uniq README.md out
    uniq README.md -c
    tree -Io x out
    sed -i s/a/b/ README.md
    sed -n 'w out' README.md
    sed 's/a/b/e' README.md
    sed 's/a/b/w out' README.md
    sed -e p -e 'r .env' README.md
    sed -n '1p⏎e id' README.md
    find . -delete
    find . -fprint out
    find -L . -name x
    rg --pre ./x a
    rg -L a
    grep -f .env README.md
    wc --files0-from=.env
    tree -o out
    date -s tomorrow
    printf -v PATH .
    printf %n PATH
    test -v 'a[$(x)]'
    jq -n env
    git diff --output=out
    git log --outp=out
    git diff --ext-diff
    git diff -U .env README.md
    git grep -O./x a
    git -c core.pager=./x log
    git -C ../outside status
    git branch new
    git branch -D main
    git tag v1
    git stash
    git remote add a b
    git reflog expire --all
    git push
    ./ls
    /tmp/cat README.md
    PATH=. ls
    LD_PRELOAD=./x.so ls
    PATH=. timeout 5 ls
    PATH=.
    export PATH=.
    env
    echo hi > out
    echo hi >> README.md
    ls >& out
    ls &> out
    { ls; } > out
    > README.md
    ls <> out
    toString
    sed -n '/a/{p;w out⏎}' README.md
    sed 's|a|b|w out' README.md
    sed 'w out' -e p
    awk '{print > "out"}' README.md
    awk '{print "a;b" | "sh"}' README.md
    awk '{print /"/ > "out"; x = "}"}' README.md
    awk 'BEGIN{system("x")}'
    awk 'BEGIN{getline < ".env"; print}'
    awk 'BEGIN{ARGV[1]=".env"} 1' README.md
    awk -f script README.md
    xxd README.md out
    git branch --contains HEAD -D main
    git stash drop
    git config user.name me
    find src -exec sed -i s/a/b/ {} +
    find src -exec sed {} README.md \;
    find src -exec cat {}/../../.env \;
    find src -exec sh -c 'cat {}' \;
    find src -execdir cat {} \;
    find src -exec grep -q a {} \; -delete
    find src | xargs rm
    find src | xargs sed -n p
    find src | xargs sort
    find src | xargs -it cat t/../.env
    find src | xargs cat > out
    find src | xargs cat < README.md
    find src | sed s/a/b/ | xargs cat
    find src | grep -o a.ts | xargs cat
    find src -printf '.env ' | xargs cat
    find src -exec echo .env \; | xargs cat
    find src | cat - README.md | xargs cat
    cat README.md | xargs cat
  `)("when flags, variables or a redirection make it more than a read: %j", async (command) => {
    expect(await gate().run(command)).toMatch(ASKS);
  });

  test.each([
    ...rows`
      cat $FILE
      echo $TOKEN
      cat $?
      cat .e{n,}v
      cat .en?
      cat .[e]nv
      cat $'\x2eenv'
      cat ~nobody/x
      $PROGRAM
      cat "unclosed
      ls )
      ls >
      for PATH in .; do ls; done
      (( PATH = 0 ))
      ls {PATH}>/dev/null
      ls &>/dev/null touch x
      cd - && cat x
      ls src | xargs cat
      ls -a | xargs cat
      echo $\⏎'\''; touch x #'
      cat <<$\⏎'E'⏎E⏎touch x⏎$E
    `,
    "ls\rrm x",
    "ls \u001b[2K",
    `${"(".repeat(5000)}ls${")".repeat(5000)}`,
  ])("when unsure, even of an allowed program (%#)", async (command) => {
    const allowed = ["cat", "echo", "ls", "cd", "xargs"].map((name) => `terminal(${name} *)`);
    expect(await gate({ allowed }).run(command)).toMatch(ASKS);
  });

  test.each(rows`
    cat .env
    cat '.e'"n"\v
    cat innocent
    cat .e*
    cat */*.pem
    cat < .env
    cat -- .env
    head README.md -n .env
    cd src && cat ../.env
    grep -e KEY .env
    grep -r KEY
    grep -rn KEY . --include=*.pem
    grep -r KEY . --exclude=x --include=*.ts
    rg KEY
    rg --hidden -g '.env' KEY
    diff certs src
    cat .e{n,}v
    cat .en?
    cat .[e]nv
    find . -type f -exec grep KEY {} +
    find . -name 'inno*' -exec cat {} +
    find . -name '*.ts' -o -name '*.pem' | xargs cat
    find . -name certs | xargs grep -r KEY
    ls certs/* | xargs cat
    find src -name none | xargs grep -r KEY
    find . -size +1 -prune -o -name .env -exec cat {} +
    git show HEAD:.env
    git log -L1,5:.env
    grep -RIn KEY .
    tool .env
    tool --config=.env
    tool -d @.env
    cp .env copy
    bash -c 'cat .env'
  `)("about secrets, even when every command is allowed: %j", async (command) => {
    expect(await gate({ allowed: ["terminal"] }).run(command)).toContain("may hold secrets");
    expect(await gate({ mode: "yolo" }).run(command)).toBe("allowed");
  });

  test.each(rows`
    ls ..
    ls ~
    cat ../outside/note.txt
    cat door/more.txt
    cat door/../note.txt
    cat d*/*
    cat .*/outside/note.txt
    cd
    cd door
    cd src; cat ../README.md
    cd src || cat ../README.md
    (cd src) && cat ../README.md
    find .. -name x
    git diff README.md ../outside/note.txt
    echo x > ../outside/new.txt
    echo x > dangling
    ls | tee ../new.txt
    rm -r ../outside
    cp README.md door
    cp -t door README.md
    gzip ../outside/note.txt
    dd of=../new.txt
    tool -o../outside/new.txt
  `)("about paths outside the project, even when every command is allowed: %j", async (command) => {
    expect(await gate({ allowed: ["terminal"] }).run(command)).toContain("is outside the project");
  });

  test.each(rows`
    echo x >> .git/config
    echo x > meta/hooks/pre-commit
    cd .git && touch index
    mkdir -p .jeeves/tools
    sed -i s/a/b/ .git/config
    rm -rf .
    tool .git/config
  `)("about writes under .git and .jeeves, even when every command is allowed: %j", async (command) => {
    expect(await gate({ allowed: ["terminal"] }).run(command)).toContain("controls git or Jeeves");
  });

  test("when the shell has been left outside the project, until it comes back", async () => {
    const { run, root } = gate({ allowed: ["terminal(make)"] });
    for (const command of ["ls", "cat note.txt", "make"]) expect(await run(command, "../outside")).toMatch(ASKS);
    expect(await run(`cd '${root}' && make`, "../outside")).toBe("allowed");
  });

  test("about the links that diff would follow in a folder", async () => {
    const { run, root } = gate();
    symlinkSync("../../outside/note.txt", join(root, "src/README.md"));
    expect(await run("diff README.md src")).toContain("is outside the project");
  });

  test("about a dangling link that leaves the project by way of another", async () => {
    const { run, root } = gate({ allowed: ["terminal"] });
    symlinkSync("door/../new.txt", join(root, "winding"));
    expect(await run("echo x > winding")).toContain("is outside the project");
  });

  test("about a link that leaves the project by way of a missing folder", async () => {
    const { write, root } = gate({ mode: "auto-edit" });
    symlinkSync("missing/../door/new.txt", join(root, "winding"));
    expect(await write("winding")).toContain("is outside the project");
  });

  test.each([
    ["../outside/pointer", "is a link from outside the project"],
    ["door/pointer", "is a link from outside the project"],
    ["meta/pointer", "controls git or Jeeves"],
  ])("about removing %s, a link to a file of the project", async (name, reason) => {
    const { run, write, root } = gate({ mode: "auto-edit", allowed: ["terminal"] });
    symlinkSync(join(root, "README.md"), join(root, name));
    expect(await run(`rm ${name}`)).toContain(reason);
    expect(await write(name)).toContain(reason);
  });

  test("when a glob matches a file named like an option", async () => {
    expect(await gate({}, { "project/src/-oout": "" }).run("sort *", "src")).toMatch(ASKS);
  });

  test("about git in a folder that may be a bare repository", async () => {
    expect(await gate({}, { "project/src/HEAD": "" }).run("cd src && git status")).toMatch(ASKS);
  });

  test("about commands in auto-edit mode, redirected reads included", async () => {
    const { run } = gate({ mode: "auto-edit" });
    for (const command of ["touch x", "echo hi > x"]) expect(await run(command)).toMatch(ASKS);
  });
});

describe("rules", () => {
  test.each([
    ["npm test", "npm test", true],
    ["npm test", "npm  test 2>&1 | tail -5", true],
    ["npm test", "CI=1 timeout 60 npm test", true],
    ["CI=1 npm test *", "CI=1 npm test -- a", true],
    ["NODE_ENV=test npm run reset", "NODE_ENV=production npm run reset", false],
    ["timeout 60 npm test:*", "timeout 60 npm test", true],
    ["timeout *", "timeout 60 rm README.md", false],
    ["CI=1 *", "CI=1 rm README.md", false],
    ["npm test", "npm test --watch", false],
    ["npm test *", "npm test", true],
    ["npm test *", "npm test -- src/a.ts", true],
    ["npm test *", "npm tester", false],
    ["npm test *", "NODE_OPTIONS=--require=./x npm test", false],
    ["npm test *", "npm test > out", false],
    ["npm run lint:*", "npm run lint:css", true],
    ["git commit *", 'git commit -m "read /api/users from process.env"', true],
    ["make $TARGET > log", "make $TARGET > log", true],
    ["*", "for f in $FILES; do make > log; done", true],
  ])("terminal(%s) on %j allows: %s", async (pattern, command, allowed) => {
    expect((await gate({ allowed: [`terminal(${pattern})`] }).run(command)) === "allowed").toBe(allowed);
  });

  test.each([
    ["git push", "git push origin main", "disallowed by"],
    ["git push *", "/usr/bin/git 'pu'sh", "disallowed by"],
    ["git push *", "A=1 git -C src -c a=b push", "disallowed by"],
    ["git push", "ENV git.exe push", "disallowed by"],
    ["rm *", "ls | xargs -n1 rm", "disallowed by"],
    ["NODE_ENV=production *", "NODE_ENV=production npm run migrate", "disallowed by"],
    ["NODE_ENV=production npm run:*", "cd src && env NODE_ENV=production npm run migrate", "disallowed by"],
    ["NODE_ENV=production *", "NODE_ENV=test npm run migrate", /^allowed$/],
    ["timeout *", "timeout 5 make", "disallowed by"],
    ["git push --force", "git push origin --force", "may fall under"],
    ["rm -rf *", "rm -f -r src", "may fall under"],
    ["git push", "git $VERB", "may fall under"],
    ["git push", "$GIT push", "may fall under"],
    ["git push", "echo git push | sh", "may fall under"],
    ["git push", 'eval "$TEXT"', "may fall under"],
    ["git push", "git pushed; echo git push $HOME", /^allowed$/],
    ["cat *", "cat README.md", "disallowed by"],
  ])("disallowing terminal(%s) beats yolo and the allowed list on %j", async (pattern, command, outcome) => {
    const { run } = gate({ mode: "yolo", allowed: ["terminal"], disallowed: [`terminal(${pattern})`] });
    expect(await run(command)).toMatch(outcome);
  });

  test.each(["cat src/a.ts", "grep -r x .", "tool src/a.ts", "echo > src/a.ts"])(
    "on paths reach %j",
    async (command) => {
      expect(await gate({ mode: "yolo", disallowed: ["read(a.ts)"] }).run(command)).toContain(
        "disallowed by read(a.ts)",
      );
    },
  );

  test.each(rows`
    cp src/a.ts .
    cp -t . src/a.ts
    install --target-directory=certs src/a.ts
    cp $FILE a.ts
    sed -i --expression=s/a/b/ src/a.ts
    gzip src/a.ts
  `)("on writing reach %j, and let the file be copied", async (command) => {
    const { run } = gate({ mode: "yolo", disallowed: ["write(a.ts)"] });
    expect(await run(command)).toContain("disallowed by write(a.ts)");
    expect(await run("cp src/a.ts copy.ts; gzip -c src/a.ts")).toBe("allowed");
  });

  test.each([
    ["app/(auth)", "app/(auth)/page.tsx"],
    ["app/(auth)/**/*.tsx", "app/(auth)/[id]/page.tsx"],
    ["app/[id]/(edit)", "app/[id]/(edit)/page.tsx"],
    ["report (1).txt", "docs/report (1).txt"],
    ["*.@(js|ts)", "src/a.ts"],
  ])("write(%s) reaches %s", async (pattern, name) => {
    expect(await gate({ mode: "yolo", disallowed: [`write(${pattern})`] }).write(name)).toContain("disallowed by");
  });

  test.each(rows`
    npm test -- --run
    make build && ./run "it's"
    echo hi > out
    cat .env ../outside/note.txt
    grep -r KEY .
    cat $FILE > ../out
    echo x >> .git/config
    timeout 5 tool 'a b'
    python3 -c '⏎print(1)⏎'
  `)("named by a headless refusal do allow %j", async (command) => {
    const { run, permissions } = gate();
    const refusal = await run(command);
    const entries = [...refusal.matchAll(/--allow (?:'((?:[^']|'\\'')*)'|(\w+))/g)];
    const allowed = entries.map(([, quoted, bare]) => bare ?? quoted.replaceAll("'\\''", "'"));
    permissions.update({ allowed, mode: /--mode (auto-edit)/.exec(refusal)?.[1] });
    expect(allowed).not.toEqual([]);
    expect(await run(command)).toBe("allowed");
  });
});

describe("always", () => {
  test.each([
    ["git commit -m one", "git commit -am two", "git push"],
    ["git log --walk-reflogs", "git log --walk-reflogs", "git push"],
    ["git log --walk-reflogs", "git log -3", "git log --output=x"],
    ["git push", "git push", "git push --force"],
    ["npm run build", "npm run build -- --watch | tail", "npm run deploy"],
    ["npm test", "cd src && npm test", "npm test; rm x"],
    ["npm test", "npm test src", "npm test .env"],
    ["npm test > log", "npm test x > log", "npm test > README.md"],
    ["python3 check.py", "python3 check.py -v", "python3 -c 1"],
    ["rm -r build", "ls && rm -r build", "cd src && rm -r build"],
    ["echo 1 | python3", "echo 1 | python3", "echo 2 | python3"],
    ["python3 <<E\n1\nE", "python3 <<E\n1\nE", "python3 <<E\n2\nE"],
    ["cat .env", "head .env", "cat certs/site.pem"],
  ])("on %j covers %j and not %j", async (first, covered, other) => {
    const { run, asked } = answering({ answer: "always" });
    expect([await run(first), await run(covered)]).toEqual(["allowed", "allowed"]);
    expect(asked[0].always).toBeDefined();
    expect(await run(other)).toContain("declined");
  });

  test.each(["rm $FILE", "touch .git/x"])("is not on offer for %j", async (command) => {
    const { run, asked } = answering({ answer: "always" });
    expect([await run(command), asked[0].always]).toEqual(["allowed", undefined]);
    expect(await run(command)).toContain("declined");
  });
});
