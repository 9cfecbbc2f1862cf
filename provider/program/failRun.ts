import * as pulumi from "@pulumi/pulumi";
import type { RefusalInputs } from "../shared/protocol";
import { providerCode, REFUSAL_TYPE } from "../shared/stateFormat";
import { isMocked } from "./mocks";
import { warnIfStuck } from "./warnings";

/**
 * Fails the run through the engine. A throw would not do: where the input of a resource throws, an
 * inline program ends as if it had no such resource, and the engine deletes it.
 *
 * The output resolves only under --target together with --continue-on-error. It then depends on a
 * failed read, so the engine touches nothing that uses it.
 */
export function failRun(
  name: string,
  reason: string,
  parent: pulumi.Resource,
): pulumi.Output<null> {
  if (isMocked()) {
    // Pulumi formats even a hidden stack, and on Node 20 its frames can make that take half a minute.
    throw Object.assign(new pulumi.ResourceError(reason, parent, true), { stack: "" });
  }
  const inputs: RefusalInputs = { reason };
  const props = { ...inputs, __provider: providerCode("createRefusalProvider") };
  // A failed check ends any run, even under --continue-on-error. --target skips the check, so a
  // failing read follows, which it cannot skip.
  const refusal = new Refusal(REFUSAL_TYPE, name, props, { parent });
  warnIfStuck(refusal, "refusal", parent.urn, parent);
  return refusal.urn
    .apply(() => new Refusal(REFUSAL_TYPE, `${name}-read`, props, { parent, id: "refusal" }).urn)
    .apply(() => null);
}

class Refusal extends pulumi.CustomResource {}
