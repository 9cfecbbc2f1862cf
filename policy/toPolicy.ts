import type {
  Policies,
  ResourceValidation,
  ResourceValidationArgs,
  StackValidation,
} from "@pulumi/policy";
import type { IdentityFacts } from "../provider/shared/facts";
import { configSchema, readOptions } from "./options";
import { UNKNOWN, propAt } from "./props";
import { lacksUser, NO_ACCOUNT, type Rule, type Violation } from "./rule";
import { validateIdentity } from "./validateIdentity";

// The identity record does not hold the reason, which can have the names of accounts.
const ASK_COMMAND = "The cloudflare-user command says why, and what settles it.";

/** A rule as a policy of Pulumi's. A bad option is thrown, so that it stops the run at any level. */
export function toPolicy(rule: Rule): Policies[number] {
  const { name, description, level, stack } = rule;
  const policy = { name, description, enforcementLevel: level, configSchema: configSchema(rule) };
  if (stack) {
    const validateStack: StackValidation = (args, report) => {
      if (!readOptions(rule, args.getConfig())) return;
      for (const violation of stack(args.resources)) if (violation) report(violation);
    };
    return { ...policy, validateStack };
  }
  const validateResource: ResourceValidation = (args, report) => {
    const listed = readOptions(rule, args.getConfig());
    if (!listed) return;
    for (const violation of checkResource(rule, args, listed)) if (violation) report(violation);
    if (!rule.identity) return;
    return validateIdentity((facts) => {
      const violation = checkIdentity(rule, facts, listed);
      if (violation) report(violation);
    })(args, report);
  };
  return { ...policy, validateResource };
}

function checkIdentity(rule: Rule, facts: IdentityFacts, listed: string[]): Violation {
  if (lacksUser(rule, facts)) return undefined;
  const violation = rule.identity?.(facts, listed);
  return violation === NO_ACCOUNT ? `${NO_ACCOUNT} ${ASK_COMMAND}` : violation;
}

function checkResource(
  { resource }: Rule,
  args: ResourceValidationArgs,
  listed: string[],
): Violation[] {
  if (!resource || !args.type.startsWith("cloudflare:")) return [];
  // An id that is unknown in preview is checked at up, before its resource is touched.
  return resource.paths
    .map((path) => propAt(args.props, path))
    .filter((id) => id !== UNKNOWN && id !== undefined && id !== null)
    .map((id) => resource.check(id, listed));
}
