import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { createModel } from "../../src/models/create-model.js";
import { proxyTo as refusingProxy } from "../support/proxy.js";
import { read, serve } from "./support.js";

afterEach(() => void vi.unstubAllEnvs());

/** Sets a proxy that leads every tunnel to `server`, and gives the addresses that it is asked for. */
async function proxyTo(server) {
  const asked = [];
  const proxy = createServer().on("connect", (request, client) => {
    asked.push(request.url);
    const upstream = connect(new URL(server.origin).port, "127.0.0.1");
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    client.pipe(upstream).pipe(client);
    for (const socket of [client, upstream]) socket.on("error", () => client.destroy());
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  setProxy(`http://127.0.0.1:${proxy.address().port}`);
  return asked;
}

function setProxy(url) {
  for (const name of ["no_proxy", "NO_PROXY"]) vi.stubEnv(name, "");
  for (const name of ["http_proxy", "https_proxy"]) vi.stubEnv(name, url);
}

const ask = (baseUrl) => read(createModel({ wire: "chat", model: "some-model", baseUrl }));

test("requests go through the proxy that the environment names", async () => {
  const asked = await proxyTo(await serve(["Hi"]));
  expect((await ask("http://models.invalid/v1")).text).toBe("Hi");
  expect(asked).toEqual(["models.invalid:80"]);
});

test("an https server is tunnelled to, and one that does not speak TLS points to base_url", async () => {
  const asked = await proxyTo(await serve([]));
  expect((await ask("https://models.invalid/v1")).error).toMatchObject({
    kind: "fatal",
    message: expect.stringContaining("Check base_url"),
  });
  expect(asked).toEqual(["models.invalid:443"]);
});

test("a server on this machine is reached directly", async () => {
  const server = await serve(["Hi"]);
  const asked = await proxyTo(server);
  expect((await ask(server.url)).text).toBe("Hi");
  expect(asked).toEqual([]);
});

test("a kind of proxy that cannot be used is named", async () => {
  setProxy("socks5://127.0.0.1:1");
  expect((await ask("https://models.invalid/v1")).error.message).toMatch(/proxy must be an http/);
});

test.each([
  [403, /The proxy answered 403 when asked for models\.invalid\. Have it allow/],
  [407, /The proxy answered 407.*password/],
])("a proxy's own %i is not taken for the server's", async (status, words) => {
  setProxy((await refusingProxy(0, status)).url);
  expect((await ask("https://models.invalid/v1")).error).toMatchObject({
    kind: "fatal",
    message: expect.stringMatching(words),
  });
});
