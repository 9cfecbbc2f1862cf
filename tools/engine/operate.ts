// Runs one Pulumi operation on the project in the working directory, through the Automation API.
// Each operation gets a process, because an inline program shares its modules, environment and
// error handlers with whoever runs it.

import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type * as automation from "@pulumi/pulumi/automation";
import { runMain } from "../process";

/** The operations that a sandbox can run. */
export type Operation = "preview" | "up" | "refresh" | "destroy";

/** Flags for an operation, under the Automation API's names. */
export type Flags = Pick<
  automation.UpOptions,
  | "continueOnError"
  | "diff"
  | "expectNoChanges"
  | "parallel"
  | "plan"
  | "policyPackConfigs"
  | "policyPacks"
  | "refresh"
  | "replace"
  | "runProgram"
  | "suppressOutputs"
  | "suppressProgress"
  | "target"
> &
  Pick<automation.DestroyOptions, "excludeProtected"> & {
    /** Another stack than the sandbox's own. */
    stack?: string;
  };

/** This process's one argument, as JSON. */
export interface Job {
  operation: Operation;
  flags: Flags;
  stackName: string;
  inline: boolean;
  /** Where to write how many milliseconds the operation itself took. */
  timeFile: string;
}

// The project's own SDK, which need not be this checkout's.
const projectRequire = createRequire(path.resolve("package.json"));
const { CommandError, LocalWorkspace, Stack } = projectRequire(
  "@pulumi/pulumi/automation",
) as typeof automation;

// As under the language host, a program runs in its own folder and its exports are the outputs.
function loadProgram(main: string): Promise<Record<string, unknown>> {
  process.chdir(path.dirname(main));
  // The language host brings its own ts-node, so a project need not have one.
  if (main.endsWith(".ts")) projectRequire(require.resolve("ts-node/register/transpile-only"));
  return Promise.resolve({ ...(projectRequire(main) as object) });
}

async function operate({ operation, flags, stackName, inline, timeFile }: Job): Promise<void> {
  const workspace = await LocalWorkspace.create({ workDir: process.cwd() });
  const { main = "." } = await workspace.projectSettings();
  if (inline) workspace.program = () => loadProgram(require.resolve(path.resolve(main)));
  // The Automation API starts Pulumi four more times for these, and no operation needs them.
  workspace.selectStack = () => Promise.resolve();
  const stack = await Stack.select(flags.stack ?? stackName, workspace);
  stack.outputs = () => Promise.resolve({});
  stack.info = () => Promise.resolve(undefined);

  const started = performance.now();
  try {
    await stack[operation]({
      ...flags,
      onOutput: (text: string) => process.stdout.write(text),
      onError: (text: string) => process.stderr.write(text),
    });
  } catch (error) {
    // Pulumi has printed its reasons already.
    if (!(error instanceof CommandError)) throw error;
    process.exitCode = 1;
  }
  writeFileSync(timeFile, String(performance.now() - started));
}

runMain(() => operate(JSON.parse(process.argv[2] ?? "") as Job));
