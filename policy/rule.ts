import type { PolicyResource } from "@pulumi/policy";
import type { IdentityFacts } from "../provider/shared/facts";

/** What was found and how to fix it, with ids only; undefined where the rule holds. */
export type Violation = string | undefined;

/** The violation of a rule that needs an account. The pack and the command each add the fix. */
export const NO_ACCOUNT = "No account was chosen, so this cannot be checked.";

/** One rule, as the pack and the command share it. `listed` is the value of its option. */
export interface Rule {
  name: string;
  description: string;
  level: "mandatory" | "advisory";
  /** The name of the rule's one option, a list. The rule does nothing until it is set. */
  option?: string;
  /** Checks the identity that deploys. */
  identity?: (facts: IdentityFacts, listed: string[]) => Violation;
  /** Whether `identity` is about a person, and so has nothing to check in an account's token. */
  needsUser?: true;
  /** Checks each id that a `cloudflare:` resource has at one of the paths. */
  resource?: { paths: string[][]; check: (id: unknown, listed: string[]) => Violation };
  /** Checks the whole stack. */
  stack?: (resources: PolicyResource[]) => Violation[];
}

/** Whether the rule has nothing to check in this identity. */
export function lacksUser({ needsUser }: Rule, { credentialOwner }: IdentityFacts): boolean {
  return needsUser === true && credentialOwner === "account";
}
