import type {
  Policies,
  ReportViolation,
  ResourceValidationArgs,
  StackValidationArgs,
} from "@pulumi/policy";
import { IDENTITY_TYPE } from "../provider/shared/stateFormat";
import { configSchema, readOptions } from "./options";
import { UNKNOWN, propAt } from "./props";
import { readRecord } from "./record";
import { lacksUser, NO_ACCOUNT, type Rule, type Violation } from "./rule";

// The identity record does not hold the reason, which can have the names of accounts.
const ASK_COMMAND = "The cloudflare-user command says why, and what settles it.";

/** A rule in the form that a Pulumi policy pack takes. */
export function toPolicy(rule: Rule): Policies[number] {
  const { name, description, level, stack } = rule;
  const policy = { name, description, enforcementLevel: level, configSchema: configSchema(rule) };
  const validator =
    <Args extends Pick<StackValidationArgs, "getConfig">>(
      check: (args: Args, listed: string[]) => Violation[],
    ) =>
    (args: Args, report: ReportViolation): void => {
      // A bad option is thrown rather than reported, so that it stops the run at any level.
      const listed = readOptions(rule, args.getConfig());
      if (!listed) return;
      for (const violation of check(args, listed)) if (violation) report(violation);
    };
  if (stack) {
    const validateStack = validator(({ resources }: StackValidationArgs) => stack(resources));
    return { ...policy, validateStack };
  }
  const check = (args: ResourceValidationArgs, listed: string[]): Violation[] =>
    violationsOfResource(rule, args, listed);
  return { ...policy, validateResource: validator(check) };
}

function violationsOfResource(
  rule: Rule,
  args: ResourceValidationArgs,
  listed: string[],
): Violation[] {
  const { identity, resource } = rule;
  if (identity && args.type === IDENTITY_TYPE) {
    const facts = readRecord(args);
    if (typeof facts === "string") return [facts];
    if (lacksUser(rule, facts)) return [];
    const violation = identity(facts, listed);
    return [violation === NO_ACCOUNT ? `${NO_ACCOUNT} ${ASK_COMMAND}` : violation];
  }
  if (resource && args.type.startsWith("cloudflare:")) {
    // An id that is unknown in preview is checked at up, before its resource is touched.
    return resource.paths
      .map((path) => propAt(args.props, path))
      .filter((id) => id !== UNKNOWN && id !== undefined && id !== null)
      .map((id) => resource.check(id, listed));
  }
  return [];
}
