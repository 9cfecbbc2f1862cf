// How the program was started, which the SDK does not say.

import * as pulumi from "@pulumi/pulumi";

/** Whether this is a unit test, which has no engine and no state. */
export function isMocked(): boolean {
  return pulumi.runtime.getEngine() === undefined;
}

/** Whether the program runs in the process of an Automation API script. */
export function isInline(): boolean {
  // Only the SDK's runner sets this.
  return process.env.PULUMI_NODEJS_MONITOR === undefined;
}
