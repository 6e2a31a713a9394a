import { domainToASCII } from "node:url";
import type { Grant } from "../approval.js";
import { wildcard } from "./rules.js";

/** The host in a pattern such as `domain:example.com`, or undefined for any other pattern. */
export function domainIn(pattern: string): string | undefined {
  return /^domain:\s*(.*?)\.?$/is.exec(pattern)?.[1];
}

/** `www.` makes no difference. A rule that restricts covers the domain's subdomains too. */
export function fitsDomain(domain: string, { hostname, host }: URL, restricts: boolean): boolean {
  const wanted = withoutWww(
    domain.replace(/[^.*:]+/g, (label) => (/\P{ASCII}/u.test(label) ? domainToASCII(label) : label)).toLowerCase(),
  );
  const tests = [wanted, ...(restricts ? [`*.${wanted}`] : [])].map((pattern) => wildcard(pattern));
  const names = [hostname.replace(/\.$/, ""), host].flatMap((name) => [name, withoutWww(name)]);
  return names.some((name) => tests.some((fits) => fits(name)));
}

/** An approval of a site over https does not cover plain http. */
export function siteGrant(tool: string, { protocol, host }: URL): Grant {
  const site = `${protocol}//${withoutWww(host)}`;
  return { kind: "site", subject: JSON.stringify([tool, site]), label: `${tool} on ${site.replace("https://", "")}` };
}

function withoutWww(host: string): string {
  return host.replace(/^www\./, "");
}
