// Calls a function of the provider that a resource is about to be given to. The SDK's `invoke` takes
// a provider only as an object, and has no time limit.

import * as pulumi from "@pulumi/pulumi";
import type { InvokeResponse } from "@pulumi/pulumi/proto/provider_pb";
import { ResourceInvokeRequest } from "@pulumi/pulumi/proto/resource_pb";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { encodeRequest } from "./decodeState";
import { valueAt, type SeenProvider } from "./seenResource";
import { withinTimeLimit } from "./timeLimit";

/**
 * Invokes a function that takes one string, and gives a getter for the value at a path of its result.
 * In a preview, the result is empty while the provider's settings are unknown.
 */
export async function invokeThrough(
  { reference, version, downloadUrl }: SeenProvider,
  token: string,
  argument: string,
  text: string,
): Promise<(path: string[]) => unknown> {
  const request = ResourceInvokeRequest.deserializeBinary(encodeRequest(token, argument, text))
    .setProvider(reference)
    .setVersion(version)
    .setPlugindownloadurl(downloadUrl);
  const monitor = pulumi.runtime.getMonitor() as ResourceMonitorClient;
  const response = await withinTimeLimit<InvokeResponse>((answer) =>
    monitor.invoke(request, answer),
  );
  const [failure] = response.getFailuresList();
  if (failure) throw new Error(failure.getReason());
  const result = response.getReturn()?.toJavaScript();
  return (path) => valueAt(result, path);
}
