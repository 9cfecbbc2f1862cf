import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { encodeRequest } from "./decodeState";

// Without a limit, an invoke transform that waits for a CloudflareUser would hang the run. Each
// attempt has its own, since a program that blocks its thread can use one up.
const TIME_LIMIT_MS = 60_000;

/** The stack's own state, as bytes. The SDK's ways to invoke would decode the whole answer. */
export function fetchState(): Promise<Buffer> {
  const stackName = [pulumi.getOrganization(), pulumi.getProject(), pulumi.getStack()].join("/");
  const request = encodeRequest("pulumi:pulumi:readStackResourceOutputs", "stackName", stackName);
  const asIs = (bytes: Buffer): Buffer => bytes;
  return new Promise((resolve, reject) => {
    const monitor = pulumi.runtime.getMonitor() as ResourceMonitorClient;
    const path = "/pulumirpc.ResourceMonitor/Invoke";
    const deadline = Date.now() + TIME_LIMIT_MS;
    monitor.makeUnaryRequest(path, asIs, asIs, request, { deadline }, (error, answer) => {
      if (answer) resolve(answer);
      else reject(error ?? new Error("The engine gave no answer."));
    });
  });
}
