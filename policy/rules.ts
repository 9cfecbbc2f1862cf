import { isId, safeText } from "../provider/cloudflare/text";
import { ACCOUNT_PATHS, ZONE_PATHS } from "../provider/shared/accountPaths";
import { IDENTITY_TYPE } from "../provider/shared/stateFormat";
import { unreadCredentials } from "./deployingCredential";
import { NO_ACCOUNT, type Rule, type Violation } from "./rule";

// The API sends the first spelling of this role, and Cloudflare's reference gives the second.
const SUPER_ADMIN_ROLES = [
  "Super Administrator - All Privileges",
  "All Privileges - Super Administrator",
];

const MEMBER_PERMISSION = /^#\S+:\S+$/;

/** Every rule. Each fails closed: a fact that was not reported is a violation. */
export const rules: readonly Rule[] = [
  {
    name: "identity-present",
    description: "The stack must read its identity with a CloudflareUser.",
    level: "mandatory",
    stack(resources) {
      if (resources.some(({ type }) => type === IDENTITY_TYPE)) return [];
      return [
        'The stack has no CloudflareUser, so no identity was checked. Add new CloudflareUser("me") to the program.',
      ];
    },
  },
  {
    name: "not-suspended",
    description: "The deploying user must not be suspended.",
    level: "mandatory",
    needsUser: true,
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
    needsUser: true,
    identity({ userId, twoFactorAuthenticationEnabled: enabled }) {
      if (enabled === true) return undefined;
      if (enabled === null)
        return notReported(`whether user ${id(userId)} has two-factor authentication`);
      return `User ${id(userId)} has no two-factor authentication. Turn it on under My Profile > Authentication. With single sign-on, where it cannot be turned on, demand it at the identity provider and disable this policy.`;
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
    needsUser: true,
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
    resource: { paths: ACCOUNT_PATHS, check: unlisted("account") },
  },
  {
    name: "allowed-users",
    description: "The deploying user, or an account's token, must be in userIds.",
    level: "mandatory",
    option: "userIds",
    identity({ userId, credentialOwner }, listed) {
      if (userId === null) return notReported("who the user is");
      if (has(listed, userId)) return undefined;
      const who = credentialOwner === "account" ? "The account's token" : "User";
      return `${who} ${id(userId)} is not in userIds. Deploy as a listed user or token, or add this id.`;
    },
  },
  {
    name: "required-permissions",
    description: "The deploying user must have each of the permissions in the chosen account.",
    level: "mandatory",
    option: "permissions",
    identity({ userId, accountId, permissions, credentialOwner }, listed) {
      const lacking = listed.filter((permission) => !has(permissions ?? [], permission));
      const foreign = lacking.filter((permission) => !MEMBER_PERMISSION.test(permission.trim()));
      if (foreign.length > 0) {
        return `No role grants ${names(foreign)}. This policy takes a member's permissions, such as #dns_records:edit, not the names of a token's. cloudflare-user --json lists yours, under organizations.`;
      }
      if (credentialOwner === "account") {
        return `The account's token ${id(userId)} has no user, and this policy checks a member's permissions, not a token's. Deploy with a user's token, or lower this policy's level for such runs.`;
      }
      if (accountId === null) return NO_ACCOUNT;
      if (permissions === null) {
        return notReported(`which permissions user ${id(userId)} has in account ${id(accountId)}`);
      }
      if (lacking.length === 0) return undefined;
      return `User ${id(userId)} lacks ${names(lacking)} in account ${id(accountId)}. Give the user a role that grants it.`;
    },
  },
  {
    name: "deploying-credential",
    description:
      "Each Cloudflare provider must deploy with a credential that a CloudflareUser has read.",
    level: "mandatory",
    stack: unreadCredentials,
  },
  {
    name: "allowed-zones",
    description: "The stack must deploy only to the zones in zoneIds.",
    level: "mandatory",
    option: "zoneIds",
    resource: { paths: ZONE_PATHS, check: unlisted("zone") },
  },
];

function unlisted(what: "account" | "zone"): (named: unknown, listed: string[]) => Violation {
  return (named, listed) => {
    if (typeof named === "string" && has(listed, named)) return undefined;
    return `The resource names ${what} ${id(named)}, which is not in ${what}Ids. Give it a listed ${what}, or add this one.`;
  };
}

function notReported(question: string): string {
  return `It was not reported ${question}, and a missing fact never passes. Run cloudflare-user without arguments to see what is, or lower this policy's level.`;
}

function names(permissions: string[]): string {
  return permissions.map((permission) => safeText(permission)).join(", ");
}

function has(list: string[], value: string): boolean {
  return list.some((item) => item.trim().toLowerCase() === value.trim().toLowerCase());
}

// Policies see secrets as plain text, so whatever is not an id stays out of the message.
function id(value: unknown): string {
  return typeof value === "string" && isId(value) ? value : "(not a Cloudflare id)";
}
