import type {
  Policies,
  ReportViolation,
  ResourceValidationArgs,
  StackValidationArgs,
} from "@pulumi/policy";
import { z } from "zod";
import { CloudflareUserError } from "../provider/cloudflare/errors";
import type { IdentityFacts } from "../provider/facts";
import { IDENTITY_TYPE } from "../provider/format";
import { configSchema, readOptions } from "./options";
import type { Rule, Violation } from "./rules";

const UNKNOWN = Symbol("unknown in preview");
const UNKNOWN_IDENTITY =
  "The identity is unknown in this preview, because the CloudflareUser depends on a resource that is about to change. " +
  "Take its settings from config or the environment, or deploy that resource first.";

const fact = <T>(type: z.ZodType<T>): z.ZodType<T | null> => type.nullable().catch(null);
const identityFacts: z.ZodType<IdentityFacts> = z.object({
  userId: fact(z.string()),
  accountId: fact(z.string()),
  credentialKind: fact(z.enum(["api-token", "global-api-key"])),
  suspended: fact(z.boolean()),
  twoFactorAuthenticationEnabled: fact(z.boolean()),
  roles: fact(z.array(z.string()).min(1)),
  permissions: fact(z.array(z.string()).min(1)),
});

/** A rule in the form that a Pulumi policy pack takes. */
export function toPolicy(rule: Rule): Policies[number] {
  const { name, description, level, stack } = rule;
  const policy = { name, description, enforcementLevel: level, configSchema: configSchema(rule) };
  if (stack) {
    return {
      ...policy,
      validateStack(args: StackValidationArgs, report: ReportViolation) {
        optionsOf(rule, args);
        const violation = stack(args.resources.map(({ type }) => type));
        if (violation) report(violation);
      },
    };
  }
  return {
    ...policy,
    validateResource(args: ResourceValidationArgs, report: ReportViolation) {
      const listed = optionsOf(rule, args);
      if (!listed) return;
      for (const violation of judgeResource(rule, args, listed)) if (violation) report(violation);
    },
  };
}

function judgeResource(
  rule: Rule,
  { type, props }: ResourceValidationArgs,
  listed: string[],
): Violation[] {
  const { identity, resourceAccount } = rule;
  if (identity && type === IDENTITY_TYPE) {
    const facts = unlessUnknown(() => identityFacts.parse(props));
    return [facts === UNKNOWN ? UNKNOWN_IDENTITY : identity(facts, listed)];
  }
  if (resourceAccount && type.startsWith("cloudflare:")) {
    const ids = [() => field(props, "accountId"), () => field(field(props, "account"), "id")].map(
      unlessUnknown,
    );
    // An id that is unknown in preview is judged at up, before its resource is touched.
    return ids
      .filter((id) => id !== UNKNOWN && id !== undefined && id !== null)
      .map((id) => resourceAccount(id, listed));
  }
  return [];
}

function field(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;
}

// Touching an unknown value throws, and Pulumi turns that into a mere advisory. The error is known
// by its shape, since a team's own pack may run another copy of @pulumi/policy.
function unlessUnknown<T>(read: () => T): T | typeof UNKNOWN {
  try {
    return read();
  } catch (error) {
    if (field(error, "unknownTypeSentinel") !== undefined) return UNKNOWN;
    throw error;
  }
}

// Thrown rather than reported, so that it stops the run at any level. Pulumi prints the stack.
function optionsOf(rule: Rule, args: Pick<StackValidationArgs, "getConfig">): string[] | undefined {
  try {
    return readOptions(rule, args.getConfig());
  } catch (error) {
    if (error instanceof CloudflareUserError) error.stack = error.message;
    throw error;
  }
}
