import { randomBytes } from "node:crypto";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { z } from "zod";
import { CHECKOUT, isolatedEnv, mustRun, run, type Finished, type RunOptions } from "../process";
import type { Engine } from "./find";
import type { Flags, Job, Operation } from "./operate";

/** A stack whose state, login and plugins live in a temporary folder. Cloudflare's is a stand-in. */
export interface Sandbox {
  stackName: string;
  /** Runs an operation to its end, failed or not. An up is always `--skip-preview`. */
  operate: (
    operation: Operation,
    flags?: Flags,
    options?: Pick<RunOptions, "echo" | "timeout">,
  ) => Promise<Finished & { milliseconds: number }>;
  /** Runs a command that needs no program, such as `stack export`, and gives its output. */
  pulumi: (...args: string[]) => Promise<string>;
  /** The value for `policyPacks` that loads the pack in this folder. */
  policyPack: (folder: string) => Promise<string>;
  /** The environment of the next operation. It starts without any Cloudflare setting. */
  env: NodeJS.ProcessEnv;
  remove: () => Promise<void>;
}

/** Creates a stack for the Pulumi project in the folder. The user's own login is never touched. */
export async function createSandbox(
  engine: Engine,
  project: string,
  stackName = `sandbox-${randomBytes(3).toString("hex")}`,
): Promise<Sandbox> {
  const scratch = await mkdtemp(path.join(tmpdir(), "pulumi-sandbox-"));
  const env = {
    ...isolatedEnv(),
    PATH: [engine.bin, process.env.PATH].join(path.delimiter),
    PULUMI_BACKEND_URL: `file://${scratch}`,
    PULUMI_HOME: path.join(scratch, "home"),
    PULUMI_CONFIG_PASSPHRASE: "sandbox",
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
  };
  const sandbox: Sandbox = {
    stackName,
    env,
    pulumi: (...args) => mustRun("pulumi", ["--non-interactive", ...args], { cwd: project, env }),

    async operate(operation, flags = {}, options) {
      const timeFile = path.join(scratch, "milliseconds");
      await writeFile(timeFile, "NaN");
      const job: Job = { operation, flags, stackName, inline: !engine.hasLanguageHost, timeFile };
      const script = path.join(CHECKOUT, "build/tools/engine/operate.js");
      const finished = await run("node", [script, JSON.stringify(job)], {
        cwd: project,
        env,
        ...options,
      });
      return { ...finished, milliseconds: Number(await readFile(timeFile, "utf8")) };
    },

    // The engine also takes an executable for a pack. This one starts Pulumi's own pack runner.
    async policyPack(folder) {
      if (engine.hasLanguageHost) return folder;
      const launcher = path.join(scratch, path.basename(folder));
      const runner = `"$(node -p 'require.resolve("@pulumi/pulumi/cmd/run-policy-pack")')"`;
      await writeScript(launcher, `cd ${quoted(folder)} && exec node ${runner} "$1" .`);
      return launcher;
    },

    async remove() {
      await rm(scratch, { recursive: true, force: true });
      await rm(path.join(project, `Pulumi.${stackName}.yaml`), { force: true });
    },
  };
  try {
    await installCloudflareStandIn(project, env.PULUMI_HOME);
    await sandbox.pulumi("stack", "init", stackName);
  } catch (error) {
    await sandbox.remove();
    throw error;
  }
  return sandbox;
}

// Installed as the version that the project's SDK asks for. On PATH it would draw a warning.
async function installCloudflareStandIn(project: string, home: string): Promise<void> {
  const paths = [project, CHECKOUT];
  const file = require.resolve("@pulumi/cloudflare/package.json", { paths });
  const manifest = await readFile(file, "utf8");
  const { version } = z.object({ version: z.string() }).parse(JSON.parse(manifest));
  await writeScript(
    path.join(home, `plugins/resource-cloudflare-v${version}/pulumi-resource-cloudflare`),
    `STAND_IN_VERSION=${quoted(version)} exec node ${quoted(path.join(CHECKOUT, "build/tools/standIn/plugin.js"))} "$@"`,
  );
}

async function writeScript(file: string, line: string): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(file, `#!/bin/sh\n${line}\n`, { mode: 0o755 });
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
