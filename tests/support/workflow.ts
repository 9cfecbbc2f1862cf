import { parse } from "yaml";
import { type, yamlUnder } from "./manual";

/** What a repository gives a workflow, as GitHub's contexts. */
export interface Repository {
  secrets: Record<string, string>;
  vars: Record<string, string>;
}

/** The text with the values of its expressions, which mean the same in JavaScript. What is not set is empty. */
export function expandIn(text: string, github: object, { secrets, vars }: Repository) {
  const evaluate = (code) =>
    new Function("github", "secrets", "vars", `return ${code}`)(github, secrets, vars) ?? "";
  return text.replace(/\$\{\{(.*?)\}\}/g, (_, code) => evaluate(code));
}

/** The commands and the variables of the workflow's step that has the token, for this event. */
export function stepWithToken(workflow: string, event: string, { secrets, vars }: Repository) {
  const { on, jobs } = parse(workflow);
  expect(Object.keys(on)).toContain(event);
  const steps = Object.values(jobs).flatMap((job) => job.steps);
  const [step, ...others] = steps.filter(({ env }) => env?.CLOUDFLARE_API_TOKEN);
  expect(others).toEqual([]);

  const expand = (text) => expandIn(text, { event_name: event }, { secrets, vars });
  return {
    commands: expand(step.run).replaceAll("\\\n", "").trim().split("\n"),
    env: Object.fromEntries(Object.entries(step.env).map(([name, text]) => [name, expand(text)])),
  };
}

/** Does the work while the stack has these variables. */
export async function withEnv<T>(stack, env: object, work: () => Promise<T>) {
  const before = Object.fromEntries(Object.keys(env).map((name) => [name, stack.env[name]]));
  Object.assign(stack.env, env);
  return work().finally(() => Object.assign(stack.env, before));
}

/** Runs the workflow's own commands, which must all succeed, and gives what they printed. */
export function runWorkflow(stack, workflow: string, event: string, repository: Repository) {
  const { commands, env } = stepWithToken(workflow, event, repository);
  return withEnv(stack, env, async () => {
    let output = "";
    for (const command of commands) output += await type(stack, command);
    return output;
  });
}

/** The workflow with each of these lines in place of the one that has its key, if any has. */
export function withLines(workflow: string, lines: string) {
  return lines
    .trim()
    .split("\n")
    .reduce(
      (text, line) => text.replace(new RegExp(`(?<= )${line.split(":")[0]}: .*`), () => line),
      workflow,
    );
}

/** The workflow with the guide's lines under this heading in place of what the pattern finds. */
export function replaced(workflow: string, pattern: RegExp, heading: string) {
  const [found] = pattern.exec(workflow);
  const [indent] = /^ */.exec(found);
  return workflow.replace(found, () => yamlUnder(heading).replace(/^(?=.)/gm, indent));
}

/** The workflow with the guide's lines for pnpm. */
export const forPnpm = (workflow) =>
  replaced(workflow, /^ *- uses: actions\/setup-node.*npm ci\n/ms, "For pnpm");
