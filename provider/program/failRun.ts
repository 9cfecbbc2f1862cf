import * as pulumi from "@pulumi/pulumi";
import { lines } from "../cloudflare/text";
import type { RefusalInputs } from "../shared/protocol";
import { providerCode, REFUSAL_TYPE, USER_TYPE } from "../shared/stateFormat";
import { isMocked } from "./engine/environment";
import { withoutFrames } from "./engine/frames";
import { awaitValue } from "./engine/outputValue";
import { perRun } from "./engine/perRun";
import { refuse } from "./engine/refusal";
import { inRefusal, inRun, type Waits } from "./engine/run";
import type { RegisteredUser } from "./registeredUser";
import { warnIfStuck } from "./warnings";

const SHOW_REASON_AFTER_MS = 7000;

const currentRun = perRun((): { updateCheck?: Promise<void> } => ({}));

/**
 * Ends the run through the engine, with the first reason that is given. The promise never settles,
 * so nothing that awaits it goes on. A throw would not do: where the input of a resource throws, an
 * inline program ends as if it had no such resource, and the engine deletes it.
 */
export function failRun(user: RegisteredUser, reason: string): Promise<never> {
  if (isMocked()) {
    // Pulumi formats even a hidden stack, and on Node 20 its frames can make that take half a minute.
    // A test runner would print the whole resource, so the error has none.
    throw Object.assign(new pulumi.ResourceError(reason, undefined, true), { stack: "" });
  }
  return refuse(reason, () => registerRefusals(user, reason));
}

/** Ends only an update of the whole stack. `--target`, a refresh and a destroy go on. */
export function failUpdate(user: RegisteredUser, reason: string): Promise<void> {
  return (currentRun().updateCheck ??= registerRefusal(inRun, user, `${user.name}-update`, reason));
}

async function registerRefusals(user: RegisteredUser, reason: string): Promise<void> {
  // A failed check ends a run even under --continue-on-error, but --target skips the check.
  await registerRefusal(inRefusal, user, user.name, reason);
  // --target skips no read, but --continue-on-error survives one that fails.
  await registerRefusal(inRefusal, user, `${user.name}-read`, reason, "refusal");
}

// This returns only in a run that has survived it.
async function registerRefusal(
  waits: Waits,
  { resource }: RegisteredUser,
  name: string,
  reason: string,
  id?: string,
): Promise<void> {
  const inputs: RefusalInputs = { reason };
  const props = { ...inputs, __provider: providerCode("createRefusalProvider") };
  // It is no child of the CloudflareUser, since the engine skips the children of a failed read.
  const opts = { provider: resource.getProvider(USER_TYPE), id };
  const taken = awaitValue(withoutFrames(() => new Refusal(REFUSAL_TYPE, name, props, opts)).urn);
  waits.ifSlow(taken, SHOW_REASON_AFTER_MS, () => {
    waits.warn(lines("The engine has not yet taken this refusal:", reason));
  });
  warnIfStuck(waits, "refusal", taken);
  await waits.after(taken);
}

class Refusal extends pulumi.CustomResource {}
