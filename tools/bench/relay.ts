import { once } from "node:events";
import net from "node:net";

/** A way to a loopback server that seems far. */
export interface Relay {
  /** The server's URL with the relay's port. */
  url: string;
  close: () => void;
}

/** Adds the round trip to every exchange, and to each new connection for its TCP handshake. */
export async function startRelay(target: string, roundTripMs: number): Promise<Relay> {
  const url = new URL(target);
  const { port } = url;
  const server = net.createServer({ noDelay: true }, (near) => {
    const far = net.connect({ host: "127.0.0.1", port: Number(port), noDelay: true });
    near.on("error", () => far.destroy());
    far.on("error", () => near.destroy());
    delay(far, near, roundTripMs / 2);
    // The kernel has finished the handshake at once, so the first bytes wait for it instead.
    setTimeout(() => {
      delay(near, far, roundTripMs / 2);
    }, roundTripMs);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String((server.address() as net.AddressInfo).port);
  return { url: url.href, close: () => server.close() };
}

function delay(from: net.Socket, to: net.Socket, milliseconds: number): void {
  from.on("data", (chunk) => setTimeout(() => to.write(chunk), milliseconds));
  from.on("close", () => setTimeout(() => to.end(), milliseconds));
}
