// Learns that the engine has ended a run, without calling it. The SDK does not tell a program.

import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { propertyOf } from "../../shared/propertyOf";
import { ifPossible } from "./ifPossible";
import { watchPort } from "./port";

// gRPC's number for the state of a channel that has been closed.
const SHUTDOWN: number = 4;

/** What is known of the end of a run. */
export interface Watch {
  /** True only once the engine has ended the run. */
  hasEnded: () => Promise<boolean>;
  /** Whether the port is watched. If not, an inline run's end is never learnt. */
  seesPort: boolean;
}

/** Starts to watch the current run's engine. */
export function watchEngine(): Watch {
  const channel = ifPossible(() =>
    (pulumi.runtime.getMonitor() as ResourceMonitorClient).getChannel(),
  );
  // Pulumi's runner closes the channel when the engine turns a call away. An inline run in the same
  // process can close it too, but does not set the flag.
  const hasDisconnected = (): boolean =>
    ifPossible(() => channel?.getConnectivityState(false).valueOf()) === SHUTDOWN &&
    propertyOf(propertyOf(globalThis, "globalStore"), "terminated") === true;
  // An inline program's channel stays open, and looks the same after the end as when it is quiet. So
  // the port is watched. Under https_proxy the channel's target is the proxy, but its name is not.
  const name = ifPossible(() => channel?.getChannelzRef().name);
  const [address] = /^127\.0\.0\.1:\d+$/.exec(name ?? "") ?? [];
  const isPortClosed = address ? watchPort(address) : () => Promise.resolve(false);
  return { hasEnded: async () => (await isPortClosed()) || hasDisconnected(), seesPort: !!address };
}
