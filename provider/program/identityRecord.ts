import { setImmediate } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { FACT_NAMES, factsOf } from "../shared/facts";
import { IDENTITY_TYPE } from "../shared/stateFormat";
import type { ReadOutputs } from "./outputs";
import { warnIfStuck } from "./warnings";

/** Pulumi shows policies no read resource, so this child carries the facts that they judge. */
export class IdentityRecord extends pulumi.ComponentResource {
  /** Resolves once the engine has taken the record, and so once every policy has passed it. */
  readonly passed: pulumi.Output<unknown>;

  constructor(
    name: string,
    read: ReadOutputs,
    mayBeStored: pulumi.Output<boolean>,
    extraSecrets: string[],
    parent: pulumi.Resource,
  ) {
    const all = pulumi
      .unsecret(pulumi.output({ user: read, mayBeStored }))
      .apply(({ user }) => factsOf({ ...user, id: user.userId }));
    const facts = Object.fromEntries(
      FACT_NAMES.map((fact) => {
        const value = all.apply((values) => values[fact]);
        return [fact, extraSecrets.includes(fact) ? pulumi.secret(value) : value];
      }),
    );
    // Pulumi shows a sorted list that has lost an item as a hundred shifted pairs.
    super(IDENTITY_TYPE, name, facts, { parent, protect: false, hideDiffs: ["permissions"] });
    // As an input, the hash would make a rotated token a change.
    const fingerprint = read.provenance.apply((provenance) => provenance?.fingerprint ?? null);
    this.registerOutputs({ ...facts, credentialFingerprint: pulumi.secret(fingerprint) });
    // The extra turn lets registerOutputs finish, before a user's next unit test replaces the mocks.
    this.passed = this.urn.apply(() => setImmediate());
    warnIfStuck(this, "identity record", all, parent);
  }
}
