import { setImmediate } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { grantsIn, type IdentityFacts } from "./facts";
import { IDENTITY_TYPE } from "./format";
import type { ReadOutputs } from "./outputs";

/** Pulumi shows policies no read resource, so this child carries the facts that they judge. */
export class IdentityRecord extends pulumi.ComponentResource {
  /** Resolves once the engine has taken the record, and so once every policy has passed it. */
  readonly passed: pulumi.Output<unknown>;

  constructor(name: string, read: ReadOutputs, parent: pulumi.Resource) {
    const grants = (kind: "roles" | "permissions"): pulumi.Output<string[] | null> =>
      read.accountId.apply((accountId) =>
        read.organizations.apply((organizations) => grantsIn(organizations, accountId, kind)),
      );
    const facts: { [K in keyof IdentityFacts]: pulumi.Output<IdentityFacts[K]> } = {
      userId: read.userId,
      accountId: read.accountId,
      credentialKind: read.credentialKind,
      suspended: read.suspended,
      twoFactorAuthenticationEnabled: read.twoFactorAuthenticationEnabled,
      roles: pulumi.unsecret(grants("roles")),
      permissions: pulumi.unsecret(grants("permissions")),
    };
    super(IDENTITY_TYPE, name, facts, { parent });
    this.registerOutputs(facts);
    // The extra turn lets registerOutputs finish, before a user's next unit test replaces the mocks.
    this.passed = this.urn.apply(() => setImmediate());
  }
}
