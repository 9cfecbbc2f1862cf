import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import type { RegisterResourceOutputsRequest } from "@pulumi/pulumi/proto/resource_pb";
import { isInline } from "./environment";

type Answer = (error: Error | null, response: unknown) => void;

// What the engine says as it ends, and the language host's proxy after that.
const ENGINE_ENDED = /resource monitor shut down|connection refused/;

// The status with which the SDK's runner says that the error has been shown already.
const ALREADY_REPORTED = 32;

/**
 * Where the end of a run cuts off a resource's registration, the SDK disconnects in silence. For a
 * component's outputs it prints a stack trace, so this treats that call like the other.
 */
export function hushCutOffCalls(hasEnded: () => Promise<boolean>): void {
  const monitor = pulumi.runtime.getMonitor() as ResourceMonitorClient;
  const send = monitor.registerResourceOutputs.bind(monitor);

  async function passOn(answer: Answer, error: Error | null, response: unknown): Promise<void> {
    if (error && (ENGINE_ENDED.test(error.message) || (await hasEnded())))
      pulumi.runtime.terminateRpcs();
    else answer(error, response);
  }
  const registerResourceOutputs = (
    request: RegisterResourceOutputsRequest,
    answer: Answer,
  ): unknown => send(request, (error, response) => void passOn(answer, error, response));
  Object.assign(monitor, { registerResourceOutputs });
}

/**
 * A refusal also cuts off the program's own invokes, which may have been sent before this package had
 * any say. The runner would print each as a crash, so the program exits first. Its run has ended.
 */
export function exitOnCutOffInvoke(): void {
  if (isInline()) return;
  process.prependListener("unhandledRejection", (error) => {
    if (String(error).endsWith("Resource monitor is terminating")) process.exit(ALREADY_REPORTED);
  });
}
