// What a run goes on with, but its author would want to know.

import type * as pulumi from "@pulumi/pulumi";
import { awaitValue } from "./engine/outputValue";
import { perRun } from "./engine/perRun";
import { inRun, type Waits } from "./engine/run";
import type { RegisteredUser } from "./registeredUser";

// A busy engine is far more common than a child that waits for itself.
const STUCK_AFTER_SECONDS = 60;

// A busy engine can delay every CloudflareUser of a program at once.
const currentRun = perRun(() => ({ hasWarnedOfWait: false }));

/** Warns of a named account that was not found, unless the use of `accountId` will say so. */
export function warnIfNotFound(user: RegisteredUser, usesAccountId: () => boolean): void {
  inBackground(async () => {
    const isNamed = (await awaitValue(user.outputs.provenance))?.accountSource;
    const reason = await awaitValue(user.outputs.accountIdError);
    if (isNamed && reason && !usesAccountId()) inRun.warn(reason, user.resource);
  });
}

/**
 * Warns, once in a run, where the engine takes long to register a child whose inputs are ready. A
 * child that waits for itself cannot be told from a busy engine, so this fails nothing.
 */
export function warnIfStuck(waits: Waits, child: string, registered: Promise<unknown>): void {
  waits.ifSlow(registered, STUCK_AFTER_SECONDS * 1000, () => {
    if (currentRun().hasWarnedOfWait) return;
    currentRun().hasWarnedOfWait = true;
    waits.warn(
      `The ${child} of a CloudflareUser has waited ${STUCK_AFTER_SECONDS} s for the engine. If the run goes on, the engine was only busy. If it does not, a transform gives an output of the CloudflareUser to every resource, and so this child waits for itself. Stop the run, and limit the transform to types that pass type.startsWith("cloudflare:"), with the colon.`,
    );
  });
}

/** The same for a child whose inputs are still to come. */
export function watchChild(
  child: string,
  resource: pulumi.Resource,
  inputs: pulumi.Output<unknown>,
): void {
  inBackground(async () => {
    await awaitValue(inputs);
    warnIfStuck(inRun, child, awaitValue(resource.urn));
  });
}

// A failed output is reported where it is used.
function inBackground(watch: () => Promise<void>): void {
  watch().catch(() => undefined);
}
