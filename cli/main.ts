#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { CloudflareUserError } from "../provider/cloudflare/errors";
import { readUser } from "../provider/cloudflare/identity/read";
import { resolveSettings } from "../provider/cloudflare/settings/resolve";
import { VERSION } from "../provider/cloudflare/version";
import { HELP, parseCommandLine } from "./arguments";
import { check } from "./check";
import { loadPolicyConfig } from "./policyConfig";
import { summarize } from "./summary";

const COULD_NOT_CHECK = 2;

// undici parses HTTP in WebAssembly. Optimising that code would cost a third of the command's time
// and memory, and finish after the answer has come, so keep to the baseline compiler.
setFlagsFromString("--liftoff-only");

async function main(): Promise<number> {
  const options = parseCommandLine(process.argv.slice(2));
  if (options.help || options.version) {
    console.log(options.help ? HELP : VERSION);
    return 0;
  }
  const rules = options.check ? await loadPolicyConfig(options.config) : undefined;
  const settings = resolveSettings({ account: options.account }, {});
  const reading = await readUser(settings);
  const report = rules
    ? check(reading.user, rules, settings.credential)
    : summarize(reading, settings.credential, options["show-secrets"] ?? false);
  console.log(options.json ? JSON.stringify(report.json, null, 2) : report.text);
  return report.exitStatus;
}

main().then(
  (status) => {
    process.exitCode = status;
  },
  (error: unknown) => {
    // Left to Node, a bug would end with status 1 and read as a failed policy.
    console.error(error instanceof CloudflareUserError ? error.message : error);
    process.exitCode = COULD_NOT_CHECK;
  },
);
