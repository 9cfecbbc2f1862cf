import { unknownCheckingProxy } from "@pulumi/policy";
import { policies } from "../../policy/index";
import { USER_ID } from "../../tools/standIn/wire";
import { A } from "./cloudflare";

/** The type of the identity record. */
export const IDENTITY = "cloudflare-user:index:Identity";

/** Facts that pass every rule under {@link OPTIONS}. */
export const SOUND = {
  userId: USER_ID,
  accountId: A,
  credentialKind: "api-token",
  credentialOwner: "user",
  suspended: false,
  twoFactorAuthenticationEnabled: true,
  roles: ["Administrator"],
  permissions: ["#dns_records:edit", "#zone:read"],
};

/** A value for each rule that has an option. */
export const OPTIONS = {
  "allowed-accounts": { accountIds: [A] },
  "allowed-users": { userIds: [USER_ID] },
  "required-permissions": { permissions: ["#zone:read", "#dns_records:edit"] },
  "allowed-zones": { zoneIds: [A] },
};

/** The violations that one exported policy reports for a stack, or for its first resource. */
export function violationsOfStack(name: string, given, options = OPTIONS[name] ?? {}) {
  const policy = policies.find((candidate) => candidate.name === name);
  const guarded = (resource) => ({ ...resource, props: unknownCheckingProxy(resource.props) });
  const resources = given.map((resource) => ({
    ...guarded(resource),
    provider: resource.provider && guarded(resource.provider),
  }));
  const violations: string[] = [];
  const validate = policy.validateResource ?? policy.validateStack;
  validate({ ...resources[0], resources, getConfig: () => options }, (message) =>
    violations.push(message),
  );
  return violations;
}

/** The same for a stack of one resource. */
export const violationsOf = (name: string, type: string, props: object, options?) =>
  violationsOfStack(name, [{ type, props }], options);
