import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import path from "node:path";

/** The top of the checkout. */
export const CHECKOUT = path.dirname(require.resolve("pulumi-cloudflare-user/package.json"));

/** How a process ended, and what it printed. */
export interface Finished {
  /** Null where a signal ended it. */
  status: number | null;
  stdout: string;
  stderr: string;
  /** Both streams, in the order of arrival. */
  output: string;
}

/** How to start a process. With `echo`, its output is also shown as it comes. */
export type RunOptions = Pick<SpawnOptions, "cwd" | "env" | "timeout"> & { echo?: boolean };

/** Runs a process to its end, whatever its status, without blocking servers in this one. */
export async function run(
  command: string,
  args: string[],
  options: RunOptions = {},
): Promise<Finished> {
  const child = spawn(command, args, {
    env: process.env,
    ...options,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const printed = { stdout: "", stderr: "", output: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      printed[stream] += text;
      printed.output += text;
      if (options.echo) process[stream].write(text);
    });
  }
  await once(child, "close");
  return { status: child.exitCode, ...printed };
}

/** Runs a process that must succeed, and gives its standard output. */
export async function mustRun(
  command: string,
  args: string[],
  options?: RunOptions,
): Promise<string> {
  const { status, stdout, output } = await run(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args[0] ?? ""} failed:\n${output.slice(-4000)}`);
  return stdout;
}

/** Whether a variable says how to reach Cloudflare, or as whom. */
export function isNetworkVariable(name: string): boolean {
  return /^(CLOUDFLARE|CF)_|_PROXY$/i.test(name);
}

/** This process's environment without anything that could lead a child to a real service. */
export function isolatedEnv(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !isNetworkVariable(name) && !name.startsWith("PULUMI_"),
    ),
  );
}

/** Runs a tool's main function, and shows a failure as its message alone. */
export function runMain(main: () => Promise<void>): void {
  main().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  });
}
