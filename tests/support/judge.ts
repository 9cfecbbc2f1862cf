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
};

/** The violations that one exported policy reports for a stack of one resource. */
export function judge(name: string, type: string, props: object, options = OPTIONS[name] ?? {}) {
  const policy = policies.find((candidate) => candidate.name === name);
  const resource = { type, props: unknownCheckingProxy(props) };
  const violations: string[] = [];
  const validate = policy.validateResource ?? policy.validateStack;
  validate({ ...resource, resources: [resource], getConfig: () => options }, (message) =>
    violations.push(message),
  );
  return violations;
}
