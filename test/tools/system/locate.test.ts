import { expect, test } from "vitest";
import { fileTools } from "../../../tools/files/index.js";
import { scratch } from "../../support/scratch.js";
import { machine } from "./support.js";

function indexed(script: (folder: string) => string) {
  const path = scratch({ "a/old.pdf": "", "a/new.pdf": "", "b.pdf/notes.txt": "", "a/x.txt": "" });
  const made = machine({ plocate: script(path) }, { tools: fileTools });
  return {
    ...made,
    path,
    list: async (pattern: string) => (await made.use("list_files", { path, pattern, recursive: true })).text,
  };
}

test("list_files takes matches outside the project from plocate", async () => {
  const { list, runs, path } = indexed((folder) => `printf '%s\\0' '${folder}/a/old.pdf' '${folder}/b.pdf/notes.txt'`);
  const text = await list("*.pdf");
  expect(text).toContain("old.pdf");
  expect(text).not.toMatch(/new\.pdf|notes\.txt/);
  expect(runs()).toEqual([expect.stringContaining(`|--|${path}/*|*/*.pdf`)]);
});

test("the folder is walked when the index has nothing", async () => {
  expect(await indexed(() => "exit 1").list("*.pdf")).toContain("new.pdf");
});

test("the folder is walked for a glob that plocate would misread", async () => {
  const { list, runs } = indexed(() => "");
  expect(await list("*.{pdf,txt}")).toContain("x.txt");
  expect(runs()).toEqual([]);
});
