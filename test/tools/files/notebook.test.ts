import { expect, test } from "vitest";
import { project } from "./support.js";

const name = "a.ipynb";
const PNG = "iVBORw0KGgo".repeat(500);
const code = (id: string, source: string[], outputs: object[] = []) => ({
  cell_type: "code",
  execution_count: 1,
  id,
  metadata: { tags: [id] },
  outputs,
  source,
});
const CELLS = [
  { cell_type: "markdown", id: "m", metadata: {}, source: ["# Title\n", `![](data:image/png;base64,${PNG})`] },
  code("a", ["x = 1\n", "# %%\n", 'print("é")'], [{ name: "stdout", output_type: "stream", text: ["é\n"] }]),
  code("b", ["plot(x)"], [{ data: { "image/png": PNG, "text/plain": ["<Figure>"] }, output_type: "display_data" }]),
];
// Python writes 1.0 where JavaScript would write 1, and NaN, which JSON lacks.
const json = (cells: object[]) =>
  `${JSON.stringify({ cells, metadata: { scale: 1 }, nbformat: 4, nbformat_minor: 5 }, null, 1)}\n`.replace(
    '"scale": 1',
    '"scale": [1.0, NaN, -Infinity]',
  );
const cellsIn = (text: string) => JSON.parse(text.replace("NaN, -Infinity", "0")).cells;
const rerun = { execution_count: null, outputs: [] };

test("a notebook is shown as cells with their text outputs, and no base64", async () => {
  const { use, prompt } = project({ [name]: json(CELLS) });
  await use("read_file", { name });
  const withoutNumbers = (await prompt()).replace(/^\d+│/gm, "");
  expect(withoutNumbers).toContain('# %% cell 2 [code]\nx = 1\n## %%\nprint("é")\n# %% output\né\n');
  expect(await prompt()).toContain("[image/png, not shown]");
  expect(await prompt()).not.toContain("iVBOR");
});

test.each(["\n", "\r\n"])("an edit changes its cells, and leaves every other byte (%j)", async (ending) => {
  const { use, text } = project({ [name]: json(CELLS).replaceAll("\n", ending) });
  await use("edit_file", { name, old_text: ['print("é")', "# Title"], new_text: ["y = 2\nprint(y)", "# New"] });
  const edited = [
    { ...CELLS[0], source: ["# New\n", CELLS[0].source[1]] },
    { ...CELLS[1], ...rerun, source: ["x = 1\n", "# %%\n", "y = 2\n", "print(y)"] },
    CELLS[2],
  ];
  expect(text(name)).toBe(json(edited).replaceAll("\n", ending));
});

test("cells are added and deleted by their headers, whatever number a new one is given", async () => {
  const { use, text } = project({ [name]: json(CELLS) });
  const old_text = '# %% cell 2 [code]\nx = 1\n## %%\nprint("é")\n# %% output\né\n';
  await use("edit_file", { name, old_text, new_text: "# %% cell 3 [markdown]\nNote\n" });
  const added = { cell_type: "markdown", id: expect.stringMatching(/^\w{8}$/), metadata: {}, source: ["Note"] };
  expect(cellsIn(text(name))).toEqual([CELLS[0], added, CELLS[2]]);
});

test("text that is put among the outputs is refused, not dropped", async () => {
  const { use, text } = project({ [name]: json(CELLS) });
  expect((await use("edit_file", { name, old_text: "Figure", new_text: "y = 1" })).text).toContain("not changed");
  expect(text(name)).toBe(json(CELLS));
});

test("set_file takes cells or JSON, and a damaged notebook is edited as it stands", async () => {
  const { use, text } = project({ "bad.ipynb": "=======\n{" });
  await use("set_file", { name, content: "# %% [code]\nx = 1\n" });
  expect(JSON.parse(text(name))).toMatchObject({ nbformat: 4, cells: [{ ...rerun, source: ["x = 1"] }] });
  await use("set_file", { name, content: json(CELLS) });
  await use("edit_file", { name: "bad.ipynb", old_text: "=======\n", new_text: "" });
  expect([text(name), text("bad.ipynb")]).toEqual([json(CELLS), "{"]);
});

test("a notebook that its plots make larger than other files may be is still edited", async () => {
  const plot = code("p", ["plot()"], [{ data: { "image/png": PNG.repeat(2200) }, output_type: "display_data" }]);
  const { use, text } = project({ [name]: json([plot, CELLS[1]]) });
  expect((await use("read_file", { name })).text).toContain("cells");
  await use("edit_file", { name, old_text: "x = 1", new_text: "x = 2" });
  expect(cellsIn(text(name))).toMatchObject([plot, { id: "a", ...rerun }]);
});

test("a search gives the lines of the cells, and nothing from an image", async () => {
  const { use } = project({ [name]: json(CELLS) });
  expect((await use("search_in_files", { pattern: "print|VBOR" })).text).toBe(
    '1 matching line in 1 file\na.ipynb\n7:print("é")',
  );
});
