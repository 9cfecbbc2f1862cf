import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { encodeRequest } from "./decodeState";

// Without a limit, an invoke transform that waits for a CloudflareUser would hang the run. Each
// attempt has its own, since a program that blocks its thread can use one up.
const TIME_LIMIT_MS = 60_000;

// The engine's error is never shown, since it can quote the state.
const LASTING_FAULTS = [
  {
    pattern: /unrecognized function name/,
    explanation: "This version of the Pulumi CLI does not offer that. Install another.",
  },
  {
    pattern: /a stack name (may only|cannot)/,
    explanation:
      "Its DIY backend has the legacy layout. To get the newer one, run: pulumi state upgrade",
  },
];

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

/** Why that failed and what to do, where another attempt would fail alike. */
export function lastingFault(error: unknown): string | undefined {
  return LASTING_FAULTS.find(({ pattern }) => pattern.test(String(error)))?.explanation;
}
