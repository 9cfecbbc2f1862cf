import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { CHECKOUT } from "../../tools/process";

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
