#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { withClient } from "../provider/cloudflare/api/client";
import { CloudflareUserError } from "../provider/cloudflare/errors";
import { readIdentity } from "../provider/cloudflare/identity/read";
import { resolveSettings } from "../provider/cloudflare/settings/resolve";
import { VERSION } from "../provider/cloudflare/version";
import { HELP, parseCommandLine } from "./arguments";
import { check } from "./check";
import { checkExpiry, findExpiry } from "./expiry";
import { loadPolicyConfig } from "./policyConfig";
import { print } from "./print";
import { summarize } from "./summary";

const COULD_NOT_CHECK = 2;

// undici parses HTTP in WebAssembly. Optimising that code would cost a third of the command's time
// and memory, and finish after the answer has come, so keep to the baseline compiler.
setFlagsFromString("--liftoff-only");

const warnings: string[] = [];

function warn(message: string): void {
  warnings.push(message);
  console.error(`Warning: ${message}`);
}

async function main(): Promise<number> {
  const options = parseCommandLine(process.argv.slice(2));
  if (options.help || options.version) {
    await print(options.help ? HELP : VERSION);
    return 0;
  }
  const rules = options.check
    ? await loadPolicyConfig(options.config, options["own-policy"])
    : undefined;
  const settings = resolveSettings({ account: options.account }, {}, { caller: "command", warn });
  const report = await withClient(settings, async (client) => {
    const reading = await readIdentity(settings, client);
    if (!rules) {
      // A summary does not wait long for what it can do without.
      const expiry = await findExpiry(reading, client, true);
      return summarize(reading, expiry, settings.credential, options["show-secrets"] ?? false);
    }
    const { days } = options;
    const expiry =
      days === undefined ? undefined : checkExpiry(await findExpiry(reading, client, false), days);
    return check(reading, rules, expiry, settings, warnings);
  });
  await print(options.json ? JSON.stringify(report.json, null, 2) : report.text);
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
