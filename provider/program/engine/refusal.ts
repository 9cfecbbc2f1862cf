// The calls by which a program makes the engine fail its run, whatever flags that has.

import * as pulumi from "@pulumi/pulumi";
import { LogRequest, LogSeverity } from "@pulumi/pulumi/proto/engine_pb";
import { RegisterResourceRequest } from "@pulumi/pulumi/proto/resource_pb";
import { exitOnCutOffInvoke } from "./cutOffCalls";
import { inRefusal, refuseRun } from "./run";

// The calls that the program is just making, such as a warning's, should arrive before the end.
const WAIT_FOR_CALLS_MS = 250;

/**
 * Ends the run with the first reason that is given, and never settles. `registerRefusals` shows the
 * reason through resources that fail, and returns only in a run that has survived them.
 */
export function refuse(reason: string, registerRefusals?: () => Promise<void>): Promise<never> {
  return refuseRun(async () => {
    exitOnCutOffInvoke();
    await inRefusal.sleep(WAIT_FOR_CALLS_MS);
    // With `parallel: 1` an inline program registers one resource at a time, and the refused one
    // never ends.
    if (!registerRefusals || pulumi.runtime.serialize()) await logError(reason);
    else await registerRefusals().catch(() => logError(reason));
    registerStackAgain();
  });
}

// The SDK's own log would wait behind any message about a resource that is still to be registered.
async function logError(reason: string): Promise<void> {
  const request = new LogRequest().setSeverity(LogSeverity.ERROR).setMessage(reason);
  await inRefusal.after(
    new Promise((resolve) => pulumi.runtime.getEngine()?.log(request, resolve)),
  );
}

// No flag lets a run survive a URN that is registered twice.
function registerStackAgain(): void {
  const stack = new RegisterResourceRequest()
    .setType(pulumi.runtime.rootPulumiStackTypeName)
    .setName(`${pulumi.getProject()}-${pulumi.getStack()}`);
  // As the SDK does when the engine turns one of its own calls away.
  pulumi.runtime.getMonitor()?.registerResource(stack, pulumi.runtime.terminateRpcs);
}
