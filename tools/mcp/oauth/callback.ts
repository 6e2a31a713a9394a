import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const PATH = "/callback";

/** Where the browser comes back to after a login. */
export interface Callback {
  url: string;
  /** Only an address that carries this value is taken: any page can send the browser here. */
  state: string;
  received: Promise<URLSearchParams>;
  /** Takes the address from the user, whose browser may be on another machine. Tells whether it was the right one. */
  offer(address: string): boolean;
  close(): void;
}

/** Listens on loopback, on a free port unless the client was registered with a fixed one. */
export async function listenForCallback(fixedPort?: number): Promise<Callback> {
  const state = randomBytes(24).toString("base64url");
  let receive: (params: URLSearchParams) => void = () => {};
  const received = new Promise<URLSearchParams>((resolve) => {
    receive = resolve;
  });
  const offer = (address: string): boolean => {
    const params = new URLSearchParams(/\?([^#\s]*)/.exec(address)?.[1]);
    if (params.get("state") === state) receive(params);
    return params.get("state") === state;
  };
  const server = createServer(({ url = "" }, response) => {
    const taken = offer(url);
    response.writeHead(taken ? 200 : 400, { "content-type": "text/plain; charset=utf-8", connection: "close" });
    response.end(
      taken ? "You can close this page, and go back to Jeeves." : "This is not the login that Jeeves waits for.",
    );
  });
  await once(server.listen(fixedPort ?? 0, "127.0.0.1"), "listening");
  // A client with a fixed port is registered with `localhost`, as Claude Code has it.
  const host = fixedPort ? "localhost" : "127.0.0.1";
  const url = `http://${host}:${(server.address() as AddressInfo).port}${PATH}`;
  return { url, state, received, offer, close: () => server.close().closeAllConnections() };
}
