import { expect, test } from "vitest";
import { redact, secretsIn } from "../../../src/cli/doctor/redact.js";

const secrets = secretsIn(
  { api_key: "Zq7-private-Vx93-Lm41", model: "plain-model", base_url: "https://me:p%40ss@gateway.example/v1" },
  { GITHUB_TOKEN: "a b/c+d", HTTPS_PROXY: "http://proxy:letmein@proxy.example", EDITOR: "nano" },
);

test.each([
  ["cut short: Zq7-private-V…", "cut short: ••••…"],
  ["decoded p@ss, encoded a%20b%2Fc%2Bd", "decoded ••••, encoded ••••"],
  [`sent as ${btoa("me:p@ss")}`, "sent as ••••"],
  ["the password is letmein", "the password is ••••"],
  ["see https://other.example/v1?sig=unknown&x=1 now", "see https://other.example/v1?sig=••••&x=1 now"],
  ["Bearer never-configured", "Bearer ••••"],
  ["plain-model at gateway.example/v1, with nano", "plain-model at gateway.example/v1, with nano"],
])("%s is shown as %s", (text, shown) => {
  expect(redact(text, secrets)).toBe(shown);
});
