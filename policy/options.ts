import type { PolicyConfigSchema } from "@pulumi/policy";
import { z } from "zod";
import { assertKnown, configError } from "../provider/cloudflare/errors";
import type { Rule } from "./rule";

const list = z.array(z.string().regex(/\S/)).min(1);

/** The rule's options as a schema that Pulumi checks before it runs anything. */
export function configSchema({ option }: Rule): PolicyConfigSchema {
  const schema = { type: "array", minItems: 1, items: { type: "string", pattern: "\\S" } } as const;
  return { properties: option === undefined ? {} : { [option]: schema } };
}

/**
 * The list to check against: empty for a rule without an option, and undefined while a rule's option is
 * not set. Throws for a misspelt option, which Pulumi's schemas let through and which would
 * otherwise switch the rule off.
 */
export function readOptions(
  { name, option }: Rule,
  given: Record<string, unknown>,
): string[] | undefined {
  const known = ["enforcementLevel", ...(option ? [option] : [])];
  assertKnown(Object.keys(given), known, `option of ${name} named`);
  if (option === undefined) return [];
  if (given[option] === undefined) return undefined;
  const parsed = list.safeParse(given[option]);
  if (parsed.success) return parsed.data;
  throw configError(
    `The option ${option} of ${name} must be a list of one or more strings, none of them empty.`,
    "Fill it in, or remove it to switch the policy off.",
  );
}
