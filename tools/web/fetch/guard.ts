import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { networkInterfaces } from "node:os";
import ipaddr from "ipaddr.js";
import { getProxyForUrl } from "proxy-from-env";
import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { FetchSettings } from "../settings.js";
import { say } from "../words.js";

const GLOBAL_UNICAST = ipaddr.parseCIDR("2000::/3");
const NAT64 = ipaddr.parseCIDR("64:ff9b::/96");

/** The world outside. No setting can replace it: only a program that makes the tool itself. */
export interface Network {
  resolve(host: string): Promise<string[]>;
  isPublic(address: string): boolean;
  /** The proxy for a request, or nothing for a direct one. */
  proxyFor?(url: string): string;
  /** Certificates to trust in place of Node's. */
  ca?: string;
}

export const INTERNET: Network = {
  resolve: async (host) => (await lookup(host, { all: true })).map(({ address }) => address),
  isPublic: (address) => isPublicAddress(address) && !isOwnAddress(address),
  proxyFor: getProxyForUrl,
};

/** Judges what can be judged without the network: the scheme, and the user's lists. */
export function checkUrl(written: string, settings: FetchSettings, base?: URL): URL {
  const url = URL.canParse(written, base?.href) ? new URL(written, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new ToolError(say("bad-url", { url: oneLine(written, 200) }));
  if (url.username || url.password) throw new ToolError(say("credentials"));
  const host = url.hostname.replace(/\.+$/, "");
  const covers = (domain: string): boolean => host === domain || host.endsWith(`.${domain}`);
  const { allowed_domains: allowed, blocked_domains: blocked } = settings;
  if (blocked.some(covers)) throw new ToolError(say("blocked", { host }));
  if (allowed.length > 0 && !allowed.some(covers))
    throw new ToolError(say("unlisted", { host, allowed: allowed.join(", ") }));
  url.hash = "";
  return url;
}

/** The only addresses that the request may connect to. The name is not looked up again, so it cannot be rebound. */
export async function checkAddresses(url: URL, network: Network): Promise<string[]> {
  const host = hostOf(url);
  if (/(^|\.)localhost\.?$/.test(host)) throw new ToolError(say("private", { host }));
  const addresses = isIP(host) ? [host] : await network.resolve(host).catch(() => []);
  if (addresses.length === 0) throw new ToolError(say("unknown-host", { host }));
  if (!addresses.every(network.isPublic)) throw new ToolError(say("private", { host }));
  return addresses;
}

/** Without the brackets of an IPv6 address. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

/** An IPv4 address inside an IPv6 one is judged as itself. Every range with a special purpose is refused. */
export function isPublicAddress(text: string): boolean {
  if (!isIP(text) || !ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address.kind() === "ipv4") return address.range() === "unicast";
  if (address.match(NAT64)) return isPublicAddress(address.toByteArray().slice(12).join("."));
  return address.match(GLOBAL_UNICAST) && address.range() === "unicast";
}

/** A machine with a public address would otherwise reach its own services through it. */
function isOwnAddress(text: string): boolean {
  const plain = (address: string): string => ipaddr.process(address).toString();
  return Object.values(networkInterfaces()).some((own) => own?.some(({ address }) => plain(address) === plain(text)));
}
