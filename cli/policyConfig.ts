import { z } from "zod";
import { readOptions } from "../policy/options";
import type { Rule } from "../policy/rule";
import { rules } from "../policy/rules";
import { assertKnown, CloudflareUserError, configError } from "../provider/cloudflare/errors";
import { plainText } from "../provider/cloudflare/text";
import { readJsonFile } from "./jsonFile";

const level = z.enum(["mandatory", "advisory", "disabled", "remediate"]);
const entry = z.union([
  level.transform((enforcementLevel) => ({ enforcementLevel })),
  z.looseObject({ enforcementLevel: level.optional() }),
]);

/** A rule with the level and the option that the config gives it. */
export interface ConfiguredRule {
  rule: Rule;
  level: "mandatory" | "advisory" | "disabled";
  /** Undefined while the rule's option is not set. */
  listed: string[] | undefined;
}

/** Every rule as Pulumi would set it up from this `--policy-pack-config` file, or from none. */
export async function loadPolicyConfig(file: string | undefined): Promise<ConfiguredRule[]> {
  if (file === undefined) return configure({});
  try {
    return configure(policiesIn(await readJsonFile(file)));
  } catch (error) {
    if (error instanceof CloudflareUserError) {
      error.message = `The policy config "${plainText(file)}" is unusable. ${error.message}`;
    }
    throw error;
  }
}

// Pulumi has two forms: the policies at the top, or under "policies" beside "version": 2.
function policiesIn(json: unknown): Record<string, unknown> {
  const { environments, ...top } = asObject(json);
  if (!z.tuple([]).optional().safeParse(environments).success) {
    throw configError(
      'It takes config from "environments", which only Pulumi can open.',
      "Give check a file that has the options themselves.",
    );
  }
  if (typeof top.version !== "number") return top;
  if (top.version !== 2)
    throw configError('Its "version" is not 2.', "Use 2, or leave the version out.");
  assertKnown(Object.keys(top), ["version", "policies", "exceptions"], "key named");
  return asObject(top.policies ?? {});
}

function configure(config: Record<string, unknown>): ConfiguredRule[] {
  assertKnown(Object.keys(config), ["all", ...rules.map(({ name }) => name)], "policy named");
  const all = readEntry(config, "all");
  assertKnown(Object.keys(all), ["enforcementLevel"], 'option of "all" named');

  return rules.map((rule) => {
    const { enforcementLevel, ...options } = readEntry(config, rule.name);
    const chosen = enforcementLevel ?? all.enforcementLevel ?? rule.level;
    // No rule can remediate, and Pulumi then holds it to be mandatory.
    return {
      rule,
      level: chosen === "remediate" ? "mandatory" : chosen,
      listed: readOptions(rule, options),
    };
  });
}

function readEntry(config: Record<string, unknown>, name: string): z.output<typeof entry> {
  const parsed = entry.safeParse(name in config ? config[name] : {});
  if (parsed.success) return parsed.data;
  throw configError(
    `The entry for ${name} has no valid level.`,
    `Give one of ${level.options.join(", ")}, as a word or as the enforcementLevel of an object.`,
  );
}

function asObject(value: unknown): Record<string, unknown> {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return { ...value };
  throw configError(
    "Its policies are not a JSON object.",
    'Write them like {"no-super-admin": "mandatory"}.',
  );
}
