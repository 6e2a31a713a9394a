import { Argument } from "commander";
import { Workspace } from "../../workspace/workspace.js";
import { harmless } from "../display/harmless.js";
import { setTrust } from "../setup/trust.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  parser.addArgument(new Argument("[revoke]", "take the trust back").choices(["revoke"])).parse(args, { from: "user" });
  process.stdout.write(`${harmless(setTrust(new Workspace(), parser.args.length === 0))}\n`);
  return 0;
}
