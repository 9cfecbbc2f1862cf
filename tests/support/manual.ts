import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { CHECKOUT, run } from "../../tools/process";

/** The manual's pages, as paths in the checkout. */
export const PAGES = [
  "README.md",
  ...readdirSync(path.join(CHECKOUT, "docs")).map((name) => `docs/${name}`),
];

/** The text of a file in the checkout. */
export const textOf = (file: string) => readFileSync(path.join(CHECKOUT, file), "utf8");

/** The part of an example that a recipe quotes: all after the line that makes `me`. */
export const recipeIn = (example: string) => example.split(/^const me = .*\n\n/m).at(-1);

/** A page's sections, each from its heading's text to the next heading. */
export const sectionsOf = (page: string) => textOf(page).split(/^#+ /m);

/** The section whose heading starts with this text. */
export const sectionOf = (page: string, heading: string) =>
  sectionsOf(page).find((text) => text.startsWith(heading));

/** The text's code blocks in this language, without the indent that a list gives them. */
export function blocksIn(text: string, language: string) {
  const found = text.matchAll(new RegExp(`^( *)\`\`\`${language}\n(.*?)^\\1\`\`\``, "gms"));
  return [...found].map(([, indent, code]) => code.replace(new RegExp(`^${indent}`, "gm"), ""));
}

/** The same for a whole page. */
export const blocks = (page: string, language: string) => blocksIn(textOf(page), language);

/** The commands of the first shell block under this heading. */
export function commandsUnder(page: string, heading: string) {
  const [code] = blocksIn(sectionOf(page, heading), "sh");
  return code.trim().split("\n");
}

/** The first YAML block under this heading of the guide. */
export const yamlUnder = (heading: string) =>
  blocksIn(sectionOf("docs/guide.md", heading), "yaml")[0];

/** Runs a command of the manual in a shell, answers its questions with yes, and gives its output. */
export async function type(stack, command: string, outcome = "succeeds"): Promise<string> {
  const env = { ...stack.env, PULUMI_SKIP_CONFIRMATIONS: "true" };
  const { status, output } = await run("sh", ["-ec", command], { cwd: stack.project, env });
  expect({ command, output, outcome: status === 0 ? "succeeds" : "fails" }).toEqual({
    command,
    output,
    outcome,
  });
  return output;
}
