import { describe, expect, it } from "vitest";
import { definedName } from "../../../tools/search/corpus/definitions.js";
import { wordsOf } from "../../../tools/search/corpus/words.js";
import { project, SHOP } from "./support.js";

const filler = (count) => Array.from({ length: count }, (_, at) => `step(${at});`).join("\n");

describe("ranking by words", () => {
  it("matches across naming styles, inflections, abbreviations and joined words", async () => {
    const { paths } = project({
      "a.py": "def parse_http_header(raw):\n    pass\n",
      "b.go": "func RegisterRoute(r Route) {\n}\n",
      "c.c": "static int config;\n",
      "d.c": "static int threadpool;\n",
    });
    expect(await paths("parseHTTPHeader")).toEqual(["a.py"]);
    expect(await paths("how are routes registered")).toEqual(["b.go"]);
    expect(await paths("configuration")).toEqual(["c.c"]);
    expect(await paths("thread pool")).toEqual(["d.c"]);
  });

  it("puts a name's definition before its many uses", async () => {
    const { search } = project({
      "uses.py": "x = TokenBucket(1)\n".repeat(30),
      "limits.py": `${filler(40)}\n\nclass TokenBucket:\n    rate = 1\n\ndef other():\n    pass\n`,
    });
    const [first] = (await search.search("TokenBucket")).segments;
    expect(first).toMatchObject({
      path: "limits.py",
      startLine: 42,
      endLine: 43,
      text: "class TokenBucket:\n    rate = 1",
    });
  });

  it("puts code before its tests and documents, unless the query asks for those", async () => {
    const text = "function rotateLogs() {\n}\n";
    const { paths } = project({ "src/logs.js": text, "test/logs.test.js": text.repeat(3), "docs/logs.md": text });
    expect((await paths("rotate logs"))[0]).toBe("src/logs.js");
    expect((await paths("tests of rotating logs"))[0]).toBe("test/logs.test.js");
  });

  it.each([
    ["Tests/Support/Logs.swift", "Sources/Logs.swift"],
    ["a/logs_unittest.cc", "b/logs.cc"],
    ["main/LogsTest.kt", "main/LogsSpec.kt"],
  ])("takes %s for a test, and not %s", async (test, code) => {
    const text = "function rotate() {\n}\n";
    expect((await project({ [test]: text.repeat(3), [code]: text }).paths("rotate function"))[0]).toBe(code);
  });

  it("puts the query's words in their order before the same words in another", async () => {
    const { paths } = project({
      "a.js": "fail('pool lost, connection');\n",
      "b.js": "fail('lost connection pool');\n",
    });
    expect(await paths("connection pool")).toEqual(["b.js", "a.js"]);
  });

  it("finds a file by its path alone", async () => {
    expect(await project({ ...SHOP, "billing/main.rs": "fn run() {}\n" }).paths("billing")).toEqual([
      "billing/main.rs",
    ]);
  });

  it("joins neighbouring lines into one segment, and keeps distant ones apart", async () => {
    const { search } = project({
      "a.js": [
        filler(20),
        "open(socket);",
        "x();",
        "send(packet);",
        filler(60),
        "drop(socket, packet);",
        filler(20),
      ].join("\n"),
    });
    const { segments } = await search.search("socket packet");
    expect(segments.map(({ startLine, endLine }) => `${startLine}-${endLine}`).sort()).toEqual(["18-26", "81-87"]);
  });

  it("shows the definition that a matching comment describes", async () => {
    const text = "/**\n * Evicts the oldest entry.\n *\n * One.\n * Two.\n * Three.\n */\nfunction trim() {\n}\n";
    const { segments } = await project({ "a.js": text }).search.search("evict oldest");
    expect(segments[0].text).toContain("function trim()");
  });

  it("ranks lower what the negative query describes", async () => {
    const { paths } = project({ "a.go": "func bashCompletion() {\n}\n", "b.go": "func fishCompletion() {\n}\n" });
    expect((await paths("completion", { negativeQuery: "bash completion" }))[0]).toBe("b.go");
    expect((await paths("completion", { negativeQuery: "fish" }))[0]).toBe("a.go");
  });

  it("answers each of several queries, and shows no line twice", async () => {
    const { segments } = await project().search.search(["backoff", "backoff delay", "puppy"], { limit: 2 });
    expect(segments.map(({ path }) => path).sort()).toEqual(["src/kennel.js", "src/retry.js"]);
  });

  it("finds a status or a port by its number, and by no other", async () => {
    const { paths } = project({
      "a.py": "abort(404)\n",
      "b.py": "send(HTTP_404_NOT_FOUND)\n",
      "c.py": "abort(403)\nlisten(4040)\nseed(40404040)\n",
    });
    expect((await paths("404")).sort()).toEqual(["a.py", "b.py"]);
    expect(await paths("4040")).toEqual(["c.py"]);
  });

  it("searches scripts that have no spaces", async () => {
    expect(await project({ ...SHOP, "a.py": "# 读取配置文件并返回\nx = 1\n" }).paths("配置文件")).toEqual(["a.py"]);
  });

  it.each(["zzqxw", "???", "(a+)+$ [", "--files"])("finds nothing for %s", async (query) => {
    expect(await project().paths(query)).toEqual([]);
  });

  it("finds nothing in an empty folder", async () => {
    expect(await project({}).paths("anything")).toEqual([]);
  });

  it("cuts a very long line", async () => {
    const { segments } = await project({ "a.md": `needle ${"hay ".repeat(9000)}\n` }).search.search("needle");
    expect(segments[0].text).toHaveLength(501);
  });

  it("refuses an empty query, a bad limit and a missing folder", async () => {
    const { search, open, root } = project();
    await expect(search.search(" ")).rejects.toThrow("The query is empty");
    await expect(search.search("a", { limit: 0 })).rejects.toThrow("1 or more");
    await expect(open({ cwd: `${root}/none` }).search("a")).rejects.toThrow("is not a folder");
  });
});

it("splits identifiers into words", () => {
  expect(wordsOf("parseHTTPHeader(user_IDs, utf8Größe)").join(" ")).toBe("parse http header user ids utf8 größe");
});

it.each([
  "export default async function Name(a) {",
  "export const Name: Schema = make();",
  "export abstract class Name<T> extends Base {",
  "  async Name(a: number): Promise<void> {",
  "res.Name = function (a) {",
  "    async def Name(self):",
  "func (c *Command) Name(a int) error {",
  "type Name struct {",
  "pub(crate) async fn Name<T>(a: T) {",
  "pub trait Name: Send {",
  "pub struct Name;",
  "  public static <T> List<T> Name(int a) throws IOException {",
  "public sealed partial class Name : Base",
  "    public async Task<int> Name(int a)",
  "static int Name(uv_loop_t* loop,",
  "Name(struct loop *loop)",
  "void Outer::Name(int a) const {",
  "class API_EXPORT Name : public Base {",
  "typedef struct Name {",
  "typedef unsigned long Name;",
  "} Name;",
  "class Name private constructor(",
  "#define Name(a) a",
  "  def self.Name?(a)",
  "module Outer::Name",
  "defmodule Outer.Name do",
  "  defp Name(a) when a > 0 do",
  "suspend fun <T> Scope.Name(a: T) {",
  "final case class Name[F[_]](a: Int)",
  "public func Name(_ a: Int) -> Int {",
  "    public static function Name($a)",
  "local function Name(a)",
  "function M.Name(a)",
  "Name :: Int -> Int",
  "data Name a = One a",
  "pub const Name = struct {",
  "Name() {",
  'pub unsafe extern "C" fn Name(a: i32) {',
  "pub(in crate::a) fn Name() {",
  "pub mod Name {",
  "public @interface Name {",
  "  public abstract int Name(int a);",
  "    public string Name { get; set; }",
  "    public static int Name(int a) => a;",
  "    public static T? Name<T>(this string a) where T : class",
  "  private[core] def Name[A](a: A): B =",
  "@available(iOS 13, *) public actor Name {",
  "  def Name # why",
  "  defguard Name(a) when a",
  "class (Eq a, Show a) => Name a where",
  "    pub const Name = struct {",
  "Name () {",
  "template <typename T, typename U = vector<int>> struct Name {",
  "using Name = std::vector<int>;",
  "typedef void (*Name)(int a);",
  "  const Name = async (a) => {",
  "  Name<T>(a: T): void {",
  "module.exports = class Name {",
  "type Name string",
  "(defn Name [a]",
  "CREATE TABLE IF NOT EXISTS shop.Name (",
  "message Name {",
])("sees the definition in: %s", (line) => {
  expect(definedName(line)).toBe("Name");
});

it.each([
  "  return make(a,",
  "  if (ready) {",
  "struct stat info;",
  "// class Name",
  "int close(int fd);",
  "  run(a);",
  "using namespace std;",
  "  const total = (a + b) * 2;",
  "  private final Map<A, B> all = new HashMap<>();",
  "  } else if (a) {",
])("sees no definition in: %s", (line) => expect(definedName(line)).toBeUndefined());
