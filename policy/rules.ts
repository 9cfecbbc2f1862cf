import { isId } from "../provider/cloudflare/api/schemas";
import { safeText } from "../provider/cloudflare/text";
import type { IdentityFacts } from "../provider/facts";
import { IDENTITY_TYPE } from "../provider/format";

/** What was found and how to mend it, with ids only; undefined where the rule holds. */
export type Violation = string | undefined;

/** One rule, as the pack and the command share it. `listed` is the value of its option. */
export interface Rule {
  name: string;
  description: string;
  level: "mandatory" | "advisory";
  /** The name of the rule's one option, a list. The rule does nothing until it is set. */
  option?: string;
  /** Judges the identity that deploys. */
  identity?: (facts: IdentityFacts, listed: string[]) => Violation;
  /** Judges an account id that a `cloudflare:` resource names. */
  resourceAccount?: (accountId: unknown, listed: string[]) => Violation;
  /** Judges the stack by the types of its resources. */
  stack?: (types: string[]) => Violation;
}

// The first is on the wire, the second in Cloudflare's reference.
const SUPER_ADMIN_ROLES = [
  "Super Administrator - All Privileges",
  "All Privileges - Super Administrator",
];

const NO_ACCOUNT =
  "No account was chosen, so this cannot be checked. Name one, as with CLOUDFLARE_ACCOUNT_ID; the cloudflare-user command lists them.";

/** Every rule. Each fails closed: a fact that was not reported is a violation. */
export const rules: readonly Rule[] = [
  {
    name: "identity-present",
    description: "The stack must read its identity with a CloudflareUser.",
    level: "mandatory",
    stack(types) {
      if (types.includes(IDENTITY_TYPE)) return undefined;
      return 'The stack has no CloudflareUser, so no identity was checked. Add new CloudflareUser("me") to the program.';
    },
  },
  {
    name: "not-suspended",
    description: "The deploying user must not be suspended.",
    level: "mandatory",
    identity({ userId, suspended }) {
      if (suspended === false) return undefined;
      if (suspended === null) return notReported(`whether user ${id(userId)} is suspended`);
      return `User ${id(userId)} is suspended. Deploy as another user, or ask Cloudflare's support.`;
    },
  },
  {
    name: "two-factor-enabled",
    description: "The deploying user must have two-factor authentication.",
    level: "mandatory",
    identity({ userId, twoFactorAuthenticationEnabled: enabled }) {
      if (enabled === true) return undefined;
      if (enabled === null)
        return notReported(`whether user ${id(userId)} has two-factor authentication`);
      return `User ${id(userId)} has no two-factor authentication. Turn it on under My Profile > Authentication.`;
    },
  },
  {
    name: "no-global-api-key",
    description: "The credential must be an API token, not a Global API key.",
    level: "advisory",
    identity({ userId, credentialKind }) {
      if (credentialKind === "api-token") return undefined;
      if (credentialKind === null) return notReported("which kind of credential was used");
      return `User ${id(userId)} deploys with a Global API key, which can do all that the user can. Remove it, and use an API token.`;
    },
  },
  {
    name: "no-super-admin",
    description: "The deploying user must not be Super Administrator of the chosen account.",
    level: "advisory",
    identity({ userId, accountId, roles }) {
      if (accountId === null) return NO_ACCOUNT;
      if (roles === null)
        return notReported(`which roles user ${id(userId)} has in account ${id(accountId)}`);
      if (!roles.some((role) => has(SUPER_ADMIN_ROLES, role))) return undefined;
      return `User ${id(userId)} is Super Administrator of account ${id(accountId)}. Deploy as a member with a lesser role.`;
    },
  },
  {
    name: "allowed-accounts",
    description: "The stack must deploy only to the accounts in accountIds.",
    level: "mandatory",
    option: "accountIds",
    identity({ accountId }, listed) {
      if (accountId === null) return NO_ACCOUNT;
      if (has(listed, accountId)) return undefined;
      return `The chosen account ${id(accountId)} is not in accountIds. Choose a listed account, or add this one.`;
    },
    resourceAccount(accountId, listed) {
      if (typeof accountId === "string" && has(listed, accountId)) return undefined;
      return `The resource names account ${id(accountId)}, which is not in accountIds. Give it a listed account, or add this one.`;
    },
  },
  {
    name: "allowed-users",
    description: "The deploying user must be in userIds.",
    level: "mandatory",
    option: "userIds",
    identity({ userId }, listed) {
      if (userId === null) return notReported("who the user is");
      if (has(listed, userId)) return undefined;
      return `User ${id(userId)} is not in userIds. Deploy with a listed user's token, or add this id.`;
    },
  },
  {
    name: "required-permissions",
    description: "The deploying user must have each of the permissions in the chosen account.",
    level: "mandatory",
    option: "permissions",
    identity({ userId, accountId, permissions }, listed) {
      if (accountId === null) return NO_ACCOUNT;
      if (permissions === null) {
        return notReported(`which permissions user ${id(userId)} has in account ${id(accountId)}`);
      }
      const lacking = listed.filter((permission) => !has(permissions, permission));
      if (lacking.length === 0) return undefined;
      const names = lacking.map((permission) => safeText(permission)).join(", ");
      return `User ${id(userId)} lacks ${names} in account ${id(accountId)}. Give the user a role that grants it.`;
    },
  },
];

function notReported(question: string): string {
  return `It was not reported ${question}, and a missing fact never passes. See what the cloudflare-user command shows, or lower this policy's level.`;
}

function has(list: string[], value: string): boolean {
  return list.some((item) => item.trim().toLowerCase() === value.trim().toLowerCase());
}

// Policies see secrets as plain text, so whatever is not an id stays out of the message.
function id(value: unknown): string {
  return typeof value === "string" && isId(value) ? value : "(not a Cloudflare id)";
}
