import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { propertyOf } from "../../shared/propertyOf";
import { encodeRequest } from "./decodeState";
import { TIME_LIMIT_SECONDS, TimeOut, withinTimeLimit } from "./timeLimit";

/** Why the state could not be fetched. */
export interface Fault {
  /** The cause and the fix. It never quotes the engine's error, which can quote the state. */
  explanation: string;
  /** Whether another attempt would fail alike. */
  isLasting: boolean;
}

// The engine holds every invoke back while an invoke transform is at work.
const TIMED_OUT = `The engine did not answer within ${TIME_LIMIT_SECONDS} s. If the program makes its first CloudflareUser inside an invoke transform, make it outside, and let the transform wait for it only in functions that pass token.startsWith("cloudflare:"). Otherwise try again.`;

const LASTING_FAULTS = [
  {
    pattern: /unrecognized function name/,
    explanation:
      "This version of the Pulumi CLI does not offer that. Update pulumi-cloudflare-user, or install another CLI.",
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
  return withinTimeLimit((answer) => {
    const monitor = pulumi.runtime.getMonitor() as ResourceMonitorClient;
    const path = "/pulumirpc.ResourceMonitor/Invoke";
    return monitor.makeUnaryRequest(path, asIs, asIs, request, answer);
  });
}

/** What an error of {@link fetchState} means. */
export function faultOf(error: unknown): Fault {
  if (error instanceof TimeOut) return { explanation: TIMED_OUT, isLasting: true };
  const text = String(error);
  const lasting = LASTING_FAULTS.find(({ pattern }) => pattern.test(text));
  if (lasting) return { explanation: lasting.explanation, isLasting: true };

  // gRPC starts its message with the status, and Pulumi's client for a backend puts HTTP's in brackets.
  const isFromEngine = typeof propertyOf(error, "code") === "number";
  const [, grpcStatus] = /^Error: (\d{1,2} [A-Z_]+):/.exec(text) ?? [];
  const [, httpStatus] = /(?:\[|API call failed \()([45]\d\d)\b/.exec(text) ?? [];
  if (!isFromEngine)
    return {
      explanation:
        "This version of Pulumi's SDK could not send the call. Update pulumi-cloudflare-user.",
      isLasting: true,
    };
  const backend = httpStatus ? `, since the backend answered with HTTP ${httpStatus}` : "";
  const isDenied = httpStatus === "401" || httpStatus === "403";
  const fix = isDenied
    ? "Log in to the backend as someone who may export this stack and decrypt its secrets."
    : "Try again, and see whether pulumi stack export works.";
  return {
    explanation: `The call to the engine failed with gRPC status ${grpcStatus ?? "unknown"}${backend}. ${fix}`,
    isLasting: isDenied,
  };
}
