// Learns that the engine has ended a run, without calling it. The SDK does not tell a program.

import http2 from "node:http2";
import * as pulumi from "@pulumi/pulumi";
import type { ResourceMonitorClient } from "@pulumi/pulumi/proto/resource_grpc_pb";
import { propertyOf } from "../../shared/propertyOf";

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
  // An inline program's channel stays open, and looks the same after the end as when it is quiet.
  const [address] = /127\.0\.0\.1:\d+$/.exec(channel.getTarget()) ?? [];
  const isPortClosed = address ? watchPort(address) : () => Promise.resolve(false);
  return async () => (await isPortClosed()) || hasDisconnected();
}

// Keeps a connection open that carries no request. A live server may drop one too, so only a
// refused attempt to connect again counts. That comes at once, before another engine has the port.
function watchPort(address: string): () => Promise<boolean> {
  let isClosed = Promise.resolve(false);
  function connect(): Promise<boolean> {
    return new Promise((resolve) => {
      const session = http2.connect(`http://${address}`, () => {
        session.unref();
        resolve(false);
      });
      session.on("error", (error) => {
        resolve(propertyOf(error, "code") === "ECONNREFUSED");
      });
      // What sends no settings is no gRPC server but a proxy, and is left alone.
      session.once("remoteSettings", () => {
        session.once("close", () => {
          isClosed = connect();
        });
      });
      session.once("goaway", () => {
        session.destroy();
      });
    });
  }
  void connect();
  return () => isClosed;
}
