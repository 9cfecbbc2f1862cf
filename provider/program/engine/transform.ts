// Shows the package each resource before the engine acts on it, through a stack transform that
// changes nothing. The SDK's `registerResourceTransform` would not do, for two reasons:
//
// - It decodes every input, which builds each resource anew that is a component's argument.
// - Its registrations race, so the transform could come before one that the program made earlier.

import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { TransformRequest, TransformResponse } from "@pulumi/pulumi/proto/resource_pb";
import type { ICallbackServer } from "@pulumi/pulumi/runtime/callbacks";
import { propertyOf } from "../../shared/propertyOf";
import { refuse } from "./refusal";
import { inRefusal } from "./run";
import { seenIn, type SeenResource } from "./seenResource";

/**
 * From now on, each resource waits for `inspect`, which comes after the stack transforms that the
 * program has registered so far. If that cannot be set up, the run ends with `reasonIfNot`.
 */
export function inspectResources(
  inspect: (resource: SeenResource) => Promise<void>,
  reasonIfNot: string,
): void {
  const callbacks = pulumi.runtime.getCallbacks();
  if (!callbacks) throw new Error(reasonIfNot);
  // Unbound, the callback of an inline program would not find Pulumi's engine.
  const answer = AsyncResource.bind(async (request: Uint8Array) => {
    await inspect(seenIn(TransformRequest.deserializeBinary(request)));
    // The engine keeps whatever the answer leaves out.
    return new TransformResponse();
  });

  // The SDK calls this method before it registers any resource.
  const awaitOthers = callbacks.awaitStackRegistrations.bind(callbacks);
  const registered = register(callbacks, answer, awaitOthers).catch(() => refuse(reasonIfNot));
  callbacks.awaitStackRegistrations = () => registered.then(awaitOthers);
}

async function register(
  callbacks: ICallbackServer,
  answer: (request: Uint8Array) => Promise<TransformResponse>,
  awaitOthers: () => Promise<void>,
): Promise<void> {
  const callback = await callbacks.registerTransform(() => undefined);
  const answers = propertyOf(callbacks, "_callbacks");
  if (!(answers instanceof Map)) throw new Error("The SDK keeps its callbacks elsewhere.");
  answers.set(callback.getToken(), answer);

  // This goes on in a refused run, since the refusal is a resource too.
  await inRefusal.after(awaitOthers());
  await new Promise<void>((resolve, reject) => {
    pulumi.runtime.getMonitor()?.registerStackTransform(callback, (error) => {
      if (error) reject(error);
      else resolve();
    });
  });
}
