import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import type { RegisterResourceOutputsRequest } from "@pulumi/pulumi/proto/resource_pb";

type Answer = (error: Error | null, response: unknown) => void;

/**
 * Keeps the SDK from printing a stack trace where a refusal cuts off the call that registers a
 * component's outputs. Such calls queue up while the engine starts the refusal's provider.
 */
export function hushCutOffCalls(isRefused: () => boolean): void {
  const monitor = pulumi.runtime.getMonitor() as ResourceMonitorClient;
  const send = monitor.registerResourceOutputs.bind(monitor);
  const registerResourceOutputs = (
    request: RegisterResourceOutputsRequest,
    answer: Answer,
  ): unknown =>
    send(request, (error, response) => {
      answer(isRefused() ? null : error, response);
    });
  Object.assign(monitor, { registerResourceOutputs });
}
