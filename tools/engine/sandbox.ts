import { randomBytes } from "node:crypto";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { z } from "zod";
import { CHECKOUT, isolatedEnv, mustRun, run, type Finished, type RunOptions } from "../process";
import { readJournal, type Entry } from "../standIn/journal";
import type { Engine } from "./find";
import { argumentsFor, type Flags, type Operation } from "./flags";
import { ENGINE_VERSION } from "./installers";

/** A stack whose state, login and plugins live in a temporary folder. Cloudflare's is a stand-in. */
export interface Sandbox {
  stackName: string;
  /** Runs an operation through the CLI to its end, failed or not. */
  operate: (
    operation: Operation,
    flags?: Flags,
    options?: Pick<RunOptions, "echo" | "timeout">,
  ) => Promise<Finished>;
  /** Runs a command that needs no program, such as `stack export`, and gives its output. */
  pulumi: (...args: string[]) => Promise<string>;
  /** The environment of the next operation. It starts without any Cloudflare setting. */
  env: NodeJS.ProcessEnv;
  /** Each call that has changed something at the stand-in for Cloudflare's plugin, or looked a zone up. */
  journal: () => Entry[];
  /** Installs that stand-in as another version of the plugin too. */
  addPlugin: (version: string) => Promise<void>;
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
    STAND_IN_JOURNAL: path.join(scratch, "journal"),
  };
  const sandbox: Sandbox = {
    stackName,
    env,
    pulumi: (...args) => mustRun("pulumi", ["--non-interactive", ...args], { cwd: project, env }),
    operate: (operation, flags = {}, options) =>
      run("pulumi", [...argumentsFor(operation, flags), "--stack", stackName], {
        cwd: project,
        env,
        ...options,
      }),
    journal: () => readJournal(env.STAND_IN_JOURNAL),
    addPlugin: (version) =>
      installStandIn(env.PULUMI_HOME, "resource-cloudflare", version, "plugin.js"),
    async remove() {
      await rm(scratch, { recursive: true, force: true });
      await rm(path.join(project, `Pulumi.${stackName}.yaml`), { force: true });
    },
  };
  try {
    await writeFile(env.STAND_IN_JOURNAL, "");
    await sandbox.addPlugin(await cloudflareVersion(project));
    if (!engine.hasLanguageHost)
      await installStandIn(env.PULUMI_HOME, "language-nodejs", ENGINE_VERSION, "languageHost.js");
    await sandbox.pulumi("stack", "init", stackName);
  } catch (error) {
    await sandbox.remove();
    throw error;
  }
  return sandbox;
}

// The version of the plugin that the project's SDK asks for.
async function cloudflareVersion(project: string): Promise<string> {
  const file = require.resolve("@pulumi/cloudflare/package.json", { paths: [project, CHECKOUT] });
  const manifest = await readFile(file, "utf8");
  return z.object({ version: z.string() }).parse(JSON.parse(manifest)).version;
}

// Into the plugin cache, since a plugin on PATH would draw a warning.
async function installStandIn(
  home: string,
  plugin: string,
  version: string,
  script: string,
): Promise<void> {
  const folder = path.join(home, "plugins", `${plugin}-v${version}`);
  const built = path.join(CHECKOUT, "build/tools/standIn", script);
  const launcher = `#!/bin/sh\nSTAND_IN_VERSION=${quoted(version)} exec node ${quoted(built)} "$@"\n`;
  await mkdir(folder, { recursive: true });
  await writeFile(path.join(folder, `pulumi-${plugin}`), launcher, { mode: 0o755 });
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
