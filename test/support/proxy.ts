import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { onTestFinished } from "vitest";

/** A proxy that leads every tunnel to one loopback port, or refuses with `status`. It keeps what it was asked. */
export async function proxyTo(port: number | string, status = 200) {
  const asked = [];
  const proxy = createServer().on("connect", (request, client) => {
    asked.push({ target: request.url, login: request.headers["proxy-authorization"] });
    if (status !== 200) return void client.on("error", () => {}).end(`HTTP/1.1 ${status} No\r\n\r\n`);
    const upstream = connect(Number(port), "127.0.0.1");
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    client.pipe(upstream).pipe(client);
    for (const socket of [client, upstream]) socket.on("error", () => client.destroy());
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  return { asked, url: `http://127.0.0.1:${proxy.address().port}` };
}
