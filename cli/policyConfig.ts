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

/** A policy with the level and the option that the config gives it. */
export interface ConfiguredPolicy {
  name: string;
  /** Undefined for a team's own policy, which only its pack can run. */
  rule?: Rule;
  /** Null for such a policy, unless the config gives it one. */
  level: "mandatory" | "advisory" | "disabled" | null;
  /** Undefined while the rule's option is not set. */
  listed?: string[];
}

const SHIPPED = ["all", ...rules.map(({ name }) => name)];
const NAME_OWN_POLICY = "If it is a policy of your own pack, name it with --own-policy.";

/**
 * Every policy as Pulumi would set it up from this `--policy-pack-config` file, or from none. The
 * file may also have entries for the team's own policies of these names.
 */
export async function loadPolicyConfig(
  file: string | undefined,
  own: string[] = [],
): Promise<ConfiguredPolicy[]> {
  const taken = own.find((name) => SHIPPED.includes(name));
  if (taken) {
    throw configError(
      `--own-policy cannot name "${taken}", which is no policy of your own.`,
      'To switch a shipped policy off, give it the level "disabled" in the config.',
    );
  }
  if (file === undefined) return configure({}, own);
  try {
    return configure(policiesIn(await readJsonFile(file)), own);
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

function configure(config: Record<string, unknown>, own: string[]): ConfiguredPolicy[] {
  assertKnown(Object.keys(config), [...SHIPPED, ...own], "policy named", NAME_OWN_POLICY);
  const all = readEntry(config, "all");
  assertKnown(Object.keys(all), ["enforcementLevel"], 'option of "all" named');

  function policyNamed(name: string, rule?: Rule): ConfiguredPolicy {
    const { enforcementLevel, ...options } = readEntry(config, name);
    const chosen = enforcementLevel ?? all.enforcementLevel ?? rule?.level ?? null;
    // No rule can remediate, and Pulumi then holds it to be mandatory.
    const level = chosen === "remediate" ? "mandatory" : chosen;
    return { name, rule, level, listed: rule && readOptions(rule, options) };
  }
  return [
    ...rules.map((rule) => policyNamed(rule.name, rule)),
    ...[...new Set(own)].map((name) => policyNamed(name)),
  ];
}

function readEntry(config: Record<string, unknown>, name: string): z.output<typeof entry> {
  const parsed = entry.safeParse(Object.hasOwn(config, name) ? config[name] : {});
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
