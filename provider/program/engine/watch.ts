// Learns that the engine has ended a run, without calling it. The SDK does not tell a program.

import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { propertyOf } from "../../shared/propertyOf";
import { watchPort } from "./port";

// gRPC's number for the state of a channel that has been closed.
const SHUTDOWN: number = 4;

/** A question whose answer is true only once the current run's engine has ended it. */
export function watchEngine(): () => Promise<boolean> {
  const channel = (pulumi.runtime.getMonitor() as ResourceMonitorClient).getChannel();
  // Pulumi's runner closes the channel when the engine turns a call away. An inline run in the same
  // process can close it too, but does not set the flag.
  const hasDisconnected = (): boolean =>
    channel.getConnectivityState(false).valueOf() === SHUTDOWN &&
    propertyOf(propertyOf(globalThis, "globalStore"), "terminated") === true;
  // An inline program's channel stays open, and looks the same after the end as when it is quiet. So
  // the port is watched. Under https_proxy the channel's target is the proxy, but its name is not.
  const [address] = /^127\.0\.0\.1:\d+$/.exec(channel.getChannelzRef().name) ?? [];
  const isPortClosed = address ? watchPort(address) : () => Promise.resolve(false);
  return async () => (await isPortClosed()) || hasDisconnected();
}
