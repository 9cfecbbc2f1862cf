// The types in the index of @pulumi/policy fail to compile without skipLibCheck.
import type { Policies } from "@pulumi/policy/policy";
import { rules } from "./rules";
import { toPolicy } from "./toPolicy";

export type { IdentityFacts } from "../provider/shared/facts";
export { validateIdentity } from "./validateIdentity";

/**
 * The rules as Pulumi policies, for a team's own pack. Importing them starts nothing.
 *
 * @example
 * new PolicyPack("acme", { policies: [...policies, ...ourOwnPolicies] });
 */
export const policies: Policies = rules.map(toPolicy);
