import { expect, onTestFinished } from "vitest";
import { cli } from "../../support/cli.js";
import { modelServer } from "../../support/model-server.js";

export const KEY = "Zq7-private-Vx93-Lm41-Rt58";

/** `jeeves doctor` in a scratch project, with a model server that gives these replies. */
export async function doctor({ replies = () => "OK.", pages, config, ...options } = {}) {
  const server = await modelServer(replies, pages);
  onTestFinished(server.close);
  const it = cli({ ...options, config: { base_url: server.url, model: "small", api_key: KEY, ...config } });
  async function examine(...flags: string[]) {
    const { code, stdout, stderr } = await it.run(["doctor", "--json", ...flags]);
    expect(stderr).toBe("");
    const findings = JSON.parse(stdout);
    const about = (topic: string) =>
      findings
        .filter((finding) => finding.topic === topic)
        .map(({ status, text, fix = "" }) => `${status}: ${text} ${fix}`.trim())
        .join("\n");
    return { code, stdout, findings, about };
  }
  return { ...it, server, examine };
}
