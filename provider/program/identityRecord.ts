import * as pulumi from "@pulumi/pulumi";
import { FACT_NAMES, factsOf } from "../shared/facts";
import { IDENTITY_TYPE } from "../shared/stateFormat";
import { awaitValue } from "./engine/outputValue";
import { inRun } from "./engine/run";
import { proofOfCheck } from "./guard/resourceCheck/check";
import type { RegisteredUser } from "./registeredUser";
import { watchChild } from "./warnings";

/** Pulumi does not show policies a resource that is only read, so this child carries the facts. */
export class IdentityRecord extends pulumi.ComponentResource {
  /** Resolves once the engine has taken the record, and so once every policy has passed it. */
  readonly passed: pulumi.Output<unknown>;

  /** The record is not registered before `ready` has resolved. */
  constructor(registered: RegisteredUser, ready: Promise<void>) {
    const { name, resource: parent, outputs, extraSecrets } = registered;
    const all = pulumi
      .unsecret(pulumi.output({ user: outputs, ready }))
      .apply(({ user }) => factsOf({ ...user, id: user.userId }));
    const facts = Object.fromEntries(
      FACT_NAMES.map((fact) => {
        const value = all.apply((values) => values[fact]);
        return [fact, extraSecrets.includes(fact) ? pulumi.secret(value) : value];
      }),
    );
    super(IDENTITY_TYPE, name, facts, {
      parent,
      protect: false,
      // Otherwise one permission less shows as a hundred changed items.
      hideDiffs: ["permissions"],
      // PULUMI_NODEJS_SKIP_COMPONENT_INPUTS drops a component's inputs, but before this runs.
      transformations: [({ opts }) => ({ props: facts, opts })],
    });
    // As an input, the hash would make a rotated token a change.
    const fingerprint = outputs.provenance.apply((provenance) => provenance?.fingerprint ?? null);
    const recorded = { ...facts, credentialFingerprint: pulumi.secret(fingerprint) };
    this.registerOutputs(inRun.after(awaitValue(this.urn)).then(() => recorded));
    const prove = proofOfCheck(registered);
    // Without the extra turn, a user's next unit test can replace the mocks under registerOutputs.
    this.passed = this.urn.apply((urn) => inRun.nextTurn().then(() => prove(urn)));
    watchChild("identity record", this, all);
  }
}
