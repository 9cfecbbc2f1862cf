import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { CHECKOUT, mustRun } from "../../tools/process";

/** The manual's pages, as paths in the checkout. */
export const PAGES = [
  "README.md",
  ...readdirSync(path.join(CHECKOUT, "docs")).map((name) => `docs/${name}`),
];

/** The text of a file in the checkout. */
export const textOf = (file: string) => readFileSync(path.join(CHECKOUT, file), "utf8");

/** A page's code blocks in this language. */
export function blocks(page: string, language: string) {
  const found = textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"));
  return [...found].map(([, code]) => code);
}

/** The commands, without their comments, of the one shell block under this heading. */
export function commandsUnder(page: string, heading: string) {
  const section = textOf(page)
    .split(/^#+ /m)
    .find((text) => text.startsWith(heading));
  const [, code] = /^```sh\n(.*?)\n```/ms.exec(section);
  return code.split("\n").map((line) => line.replace(/ # .*/, ""));
}

const camelCase = (flag: string) =>
  flag.slice(2).replace(/-(.)/g, (_, first) => first.toUpperCase());

/** Runs a command of the manual. One that needs the program goes through the Automation API. */
export function type(stack, command: string, outcome = "succeeds"): Promise<string> {
  const [, operation, ...flags] = command.split(" ");
  if (!["preview", "up"].includes(operation)) {
    const env = { ...stack.env, PULUMI_SKIP_CONFIRMATIONS: "true" };
    return mustRun("sh", ["-c", command], { cwd: stack.project, env });
  }
  return stack[outcome](
    operation,
    Object.fromEntries(flags.map((flag) => [camelCase(flag), true])),
  );
}
