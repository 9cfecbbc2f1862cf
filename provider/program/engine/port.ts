// Learns that a gRPC server has gone, without sending it a request.

import http2 from "node:http2";
import { setTimeout as delay } from "node:timers/promises";
import { propertyOf } from "../../shared/propertyOf";

const MS_BETWEEN_ATTEMPTS = 50;
// A peer that neither answers nor refuses may delay a question by a quarter of a second, and once.
const MS_BETWEEN_LOOKS = 5;
const MAX_LOOKS = 50;

/**
 * A question whose answer is true only once the port has refused a connection. Nothing else shows
 * the end: a live server drops idle connections too, and one that is being killed resets them.
 *
 * It keeps one connection open, and makes the next as soon as that closes. Later, another server
 * could have the port.
 */
export function watchPort(address: string): () => Promise<boolean> {
  let server: "live" | "gone" | "unclear" = "unclear";
  let patience: Promise<void> | undefined;

  function connect(): void {
    const mayRepeat = delay(MS_BETWEEN_ATTEMPTS, undefined, { ref: false });
    const session = http2.connect(`http://${address}`);
    session.unref();
    // Only a live server sends these. The system accepts a connection for a dying one too.
    session.once("remoteSettings", () => {
      server = "live";
      patience = undefined;
    });
    session.on("error", (error) => {
      if (propertyOf(error, "code") === "ECONNREFUSED") server = "gone";
    });
    session.once("goaway", () => {
      session.destroy();
    });
    session.once("close", () => {
      if (server === "gone") return;
      server = "unclear";
      void mayRepeat.then(connect);
    });
  }

  // Counted and not timed, since a program that blocks its thread would use the time up.
  async function awaitClarity(): Promise<void> {
    for (let looks = 0; looks < MAX_LOOKS && server === "unclear"; looks++)
      await delay(MS_BETWEEN_LOOKS);
  }

  connect();
  return async () => {
    if (server === "unclear") await (patience ??= awaitClarity());
    return server === "gone";
  };
}
