// Shows the package each resource before the engine acts on it, through a stack transform that can
// only add an alias. The SDK's `registerResourceTransform` would not do, for two reasons:
//
// - It decodes every input, which builds each resource anew that is a component's argument.
// - Its registrations race, so the transform could come before one that the program made earlier.

import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { Callback } from "@pulumi/pulumi/proto/callback_pb";
import { TransformRequest } from "@pulumi/pulumi/proto/resource_pb";
import type { ICallbackServer } from "@pulumi/pulumi/runtime/callbacks";
import { propertyOf } from "../../shared/propertyOf";
import { noteRegistered, wasRegistered } from "./aliases";
import { ifPossible } from "./ifPossible";
import { perRun } from "./perRun";
import { refuse } from "./refusal";
import { inRefusal } from "./run";
import { seenIn, type SeenResource } from "./seenResource";
import { keyOfUrn, urnOf } from "./urns";
import { bytesField, lastField, trueField } from "./wire";

/** Looks at a resource, and may give the key of an alias for it. */
type Inspect = (resource: SeenResource) => Promise<string | undefined>;

type Answer = (request: Uint8Array) => Promise<{ serializeBinary: () => Uint8Array }>;

// The numbers of the fields that are used, by the name of their message.
const CALLBACK = { acceptsByteString: 3 };
const REQUEST = { options: 6 };
const RESPONSE = { options: 2 };
const OPTIONS = { aliases: 6 };
const ALIAS = { urn: 1 };

const currentRun = perRun(() => ({ hasWaited: false }));

/**
 * From now on, each resource waits for `inspect`, which comes after the stack transforms that the
 * program has registered so far. If that cannot be set up, the run ends with `reasonIfNot`.
 */
export function inspectResources(inspect: Inspect, reasonIfNot: string): void {
  const run = currentRun();
  const callbacks = ifPossible(pulumi.runtime.getCallbacks);
  // The SDK calls this method before it registers any resource.
  const awaitOthers = ifPossible(() => callbacks?.awaitStackRegistrations.bind(callbacks));
  if (!callbacks || !awaitOthers) {
    // Only a throw keeps the program's next resources back, and only a refusal ends every run.
    void refuse(reasonIfNot);
    throw new pulumi.RunError(reasonIfNot);
  }
  // Unbound, the callback of an inline program would not find Pulumi's engine.
  const answer = AsyncResource.bind(async (request: Uint8Array) => {
    const response = await respond(request, inspect);
    return { serializeBinary: () => response };
  });
  const registered = register(callbacks, answer, awaitOthers).catch(() => refuse(reasonIfNot));
  callbacks.awaitStackRegistrations = () => {
    run.hasWaited = true;
    return registered.then(awaitOthers);
  };
}

/** Whether the SDK has waited for the transform, and that was shown the resource with this URN. */
export function wasInspected(urn: string): boolean {
  return currentRun().hasWaited && wasRegistered(keyOfUrn(urn));
}

async function respond(bytes: Uint8Array, inspect: Inspect): Promise<Uint8Array> {
  const request = TransformRequest.deserializeBinary(bytes);
  const resource = seenIn(request);
  noteRegistered(resource);
  const aliasKey = await inspect(resource);
  // The engine keeps whatever the answer leaves out.
  if (aliasKey === undefined) return new Uint8Array();
  // Options replace all of the resource's, so its own go back byte for byte.
  const options = lastField(bytes, REQUEST.options) ?? new Uint8Array();
  const alias = bytesField(ALIAS.urn, urnOf(aliasKey, request.getParent()));
  return bytesField(RESPONSE.options, Buffer.concat([options, bytesField(OPTIONS.aliases, alias)]));
}

async function register(
  callbacks: ICallbackServer,
  answer: Answer,
  awaitOthers: () => Promise<void>,
): Promise<void> {
  const starting = callbacks.registerTransform(() => undefined);
  // The SDK's server for callbacks calls itself until it answers. If it is shut down before that, as
  // in a run that has already ended, it goes on for ever and an inline host never exits.
  ifPossible(() => {
    const shutDown = callbacks.shutdown.bind(callbacks);
    callbacks.shutdown = () => void starting.then(shutDown, shutDown);
  });
  const callback = await starting;
  const answers = propertyOf(callbacks, "_callbacks");
  if (!(answers instanceof Map)) throw new Error("The SDK keeps its callbacks elsewhere.");
  answers.set(callback.getToken(), answer);

  // The server may be another copy's of the SDK, and the monitor takes only this copy's class. Without
  // the added field, which older classes lack, one string that is not UTF-8 would fail the run.
  const bytes = Buffer.concat([callback.serializeBinary(), trueField(CALLBACK.acceptsByteString)]);
  const request = Object.assign(new Callback(), { serializeBinary: () => bytes });

  // This goes on in a refused run, since the refusal is a resource too.
  await inRefusal.after(awaitOthers());
  await new Promise<void>((resolve, reject) => {
    pulumi.runtime.getMonitor()?.registerStackTransform(request, (error) => {
      if (error) reject(error);
      else resolve();
    });
  });
}
