import { setTimeout as sleep } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { LogRequest, LogSeverity } from "@pulumi/pulumi/proto/engine_pb";
import { RegisterResourceRequest } from "@pulumi/pulumi/proto/resource_pb";
import type { RefusalInputs } from "../shared/protocol";
import { providerCode, REFUSAL_TYPE, USER_TYPE } from "../shared/stateFormat";
import { keepAlive } from "./keepAlive";
import { isMocked } from "./mocks";
import { awaitValue } from "./outputs";
import { perRun } from "./perRun";
import type { RegisteredUser } from "./registeredUser";
import { warnIfStuck } from "./warnings";

// The identity record and the stack register their outputs at about the time of a refusal. If the
// run ends while they do, the SDK prints a stack trace.
const WAIT_FOR_OUTPUTS_MS = 250;

const currentRun = perRun((): { failure?: Promise<never>; updateCheck?: Promise<void> } => ({}));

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
  // Once the engine has ended the run, it answers with errors that say nothing new.
  if (!runFailure()) endRun(user, reason).catch(() => undefined);
  return (currentRun().failure ??= keepAlive(new Promise<never>(() => undefined)));
}

/** In a run that has failed, the promise that never settles. */
export function runFailure(): Promise<never> | undefined {
  return currentRun().failure;
}

/** Ends only an update of the whole stack. `--target`, a refresh and a destroy go on. */
export function failUpdate(user: RegisteredUser, reason: string): Promise<void> {
  return (currentRun().updateCheck ??= registerRefusal(user, `${user.name}-update`, reason));
}

// Each step is reached only in a run that has survived the one before.
async function endRun(user: RegisteredUser, reason: string): Promise<void> {
  await sleep(WAIT_FOR_OUTPUTS_MS);
  if (pulumi.runtime.serialize()) {
    // With `parallel: 1` the SDK registers one resource at a time, and the refused one never ends.
    // Its log would wait too, behind any message about a resource that is still to be registered.
    const request = new LogRequest().setSeverity(LogSeverity.ERROR).setMessage(reason);
    await new Promise((resolve) => pulumi.runtime.getEngine()?.log(request, resolve));
  } else {
    // A failed check ends a run even under --continue-on-error, but --target skips the check.
    await registerRefusal(user, user.name, reason);
    // --target skips no read, but --continue-on-error survives one that fails.
    await registerRefusal(user, `${user.name}-read`, reason, "refusal");
  }
  // The reason has been shown. No flag lets a run survive a URN that is registered twice.
  const stack = new RegisterResourceRequest()
    .setType(pulumi.runtime.rootPulumiStackTypeName)
    .setName(`${pulumi.getProject()}-${pulumi.getStack()}`);
  pulumi.runtime.getMonitor()?.registerResource(stack, () => undefined);
}

async function registerRefusal(
  { resource }: RegisteredUser,
  name: string,
  reason: string,
  id?: string,
): Promise<void> {
  const inputs: RefusalInputs = { reason };
  const props = { ...inputs, __provider: providerCode("createRefusalProvider") };
  // It is no child of the CloudflareUser, since the engine skips the children of a failed read.
  const opts = { provider: resource.getProvider(USER_TYPE), id };
  const refusal = new Refusal(REFUSAL_TYPE, name, props, opts);
  warnIfStuck(refusal, "refusal", resource.urn, resource, reason);
  await awaitValue(refusal.urn);
}

class Refusal extends pulumi.CustomResource {}
