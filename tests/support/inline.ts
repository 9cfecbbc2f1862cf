import path from "node:path";
import { mustRun } from "../../tools/process";

const HOST = JSON.stringify(path.join(__dirname, "inlineHost.cjs"));

/**
 * Runs the body of an async function in a new process, with the exports of inlineHost.cjs, and
 * gives what it returns. The process must then end by itself.
 */
export async function inHost({ project, env }, body: string) {
  const script = `
    const { calls, killCli, operate, stopClock } = require(${HOST});
    (async () => { ${body} })().then((result) => console.log("\\n" + JSON.stringify(result)));`;
  const printed = await mustRun("node", ["-e", script], { cwd: project, env, timeout: 90_000 });
  const [result, ...ownOutput] = printed.trimEnd().split("\n").reverse();
  return { ...JSON.parse(result), printed: ownOutput.reverse().join("\n") };
}

/** Runs one operation of the stack with its program inline, through the Automation API. */
export async function operateInline(stack, operation: string, flags = {}) {
  const { status, output, printed } = await inHost(
    stack,
    `return operate("${operation}", ${JSON.stringify(flags)});`,
  );
  return { status, output: output + printed };
}
