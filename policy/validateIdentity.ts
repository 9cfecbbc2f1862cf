// The types in the index of @pulumi/policy fail to compile without skipLibCheck.
import type {
  ReportViolation,
  ResourceValidation,
  ResourceValidationArgs,
} from "@pulumi/policy/policy";
import type { IdentityFacts } from "../provider/shared/facts";
import { IDENTITY_TYPE } from "../provider/shared/stateFormat";
import { readRecord } from "./record";

/**
 * A policy's `validateResource` that checks whoever deploys. The callback is called for each
 * `CloudflareUser`, under an account's token too. Where the facts are hidden by `ignoreChanges` or
 * unknown in a preview, a violation is reported in its place.
 *
 * @example
 * const validateResource = validateIdentity((identity, args, reportViolation) => {
 *   if (identity.credentialOwner !== "account") reportViolation("Deploy this stack from CI.");
 * });
 */
export function validateIdentity(
  validate: (
    identity: IdentityFacts,
    args: ResourceValidationArgs,
    reportViolation: ReportViolation,
  ) => Promise<void> | void,
): ResourceValidation {
  return (args, reportViolation) => {
    if (args.type !== IDENTITY_TYPE) return;
    const facts = readRecord(args);
    if (typeof facts !== "string") return validate(facts, args, reportViolation);
    reportViolation(facts);
  };
}
