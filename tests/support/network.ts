import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import { mustRun } from "../../tools/process";
import { scratchFolder } from "./scratch";

/** A new private CA, and a server certificate that it has signed for this name. */
export async function privateCa(altName = "IP:127.0.0.1") {
  const cwd = scratchFolder({ extensions: `subjectAltName=${altName}` });
  const newKey = "-newkey rsa:2048 -nodes";
  for (const command of [
    `req -x509 ${newKey} -keyout ca.key -out ca.pem -subj /CN=test-ca -days 2`,
    `req ${newKey} -keyout key.pem -out request.pem -subj /CN=test-server`,
    "x509 -req -in request.pem -CA ca.pem -CAkey ca.key -set_serial 1 -extfile extensions -days 2 -out cert.pem",
  ]) {
    await mustRun("openssl", command.split(" "), { cwd });
  }
  const read = (name) => readFileSync(path.join(cwd, name));
  return {
    caFile: path.join(cwd, "ca.pem"),
    tls: { key: read("key.pem"), cert: read("cert.pem") },
  };
}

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
