import path from "node:path";
import { CHECKOUT, run } from "../../tools/process";

/** The built command. */
export const COMMAND = path.join(CHECKOUT, "dist/cli/main.js");

/** The config file that the CI example offers for copying. */
export const EXAMPLE_CONFIG = path.join(CHECKOUT, "examples/ci/policy-config.json");

/** A config that also lists users and a member's permissions. */
export const STRICT_CONFIG = path.join(__dirname, "strict-config.json");

/** Runs the command as a process. */
export const runCommand = (args: string[], env = process.env) =>
  run(process.execPath, [COMMAND, ...args], { env });
