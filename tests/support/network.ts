import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { certify } from "../../tools/standIn/certificate";
import { scratchFolder } from "./scratch";

/** A new private CA, and a server certificate that it has signed for this name. */
export const privateCa = (altName?: string) => certify(scratchFolder(), altName);

const closers: (() => void)[] = [];
afterEach(() => closers.splice(0).forEach((close) => close()));

/** Puts a server on a loopback port until the test ends. */
export async function listen(server: net.Server) {
  const sockets: net.Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => socket.destroy())));
  await once(server.listen(0, "127.0.0.1"), "listening");
  closers.push(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: `127.0.0.1:${server.address().port}`, sockets };
}

/** A CONNECT proxy to loopback ports. With a login ("user:password") it demands that. */
export async function startProxy(login?: string) {
  const connects: http.IncomingMessage[] = [];
  const server = http.createServer().on("connect", (request, client) => {
    connects.push(request);
    if (login && request.headers["proxy-authorization"] !== `Basic ${btoa(login)}`) {
      client.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
      return;
    }
    const target = net.connect(Number(request.url.split(":")[1]), "127.0.0.1", () => {
      client.write("HTTP/1.1 200 OK\r\n\r\n");
      client.pipe(target).pipe(client);
    });
    target.on("error", () => client.destroy());
    client.on("close", () => target.destroy());
  });
  return { ...(await listen(server)), connects };
}
