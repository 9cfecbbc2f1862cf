import { once } from "node:events";
import http2 from "node:http2";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { watchPort } from "../../provider/program/engine/port";
import { CHECKOUT, mustRun } from "../../tools/process";
import { listen } from "../support/network";

const resetting = () => net.createServer((socket) => socket.resetAndDestroy());

/** Closes the port and each connection to it, as the end of a process does. */
function kill(server, sockets) {
  server.close();
  for (const socket of sockets) socket.resetAndDestroy();
}

async function until(isSo: () => unknown) {
  while (!(await isSo())) await sleep(5);
}

test("a port that is closed from the start shows the end at the first question", async () => {
  const server = net.createServer();
  const { host } = await listen(server);
  await once(server.close(), "close");
  expect(await watchPort(host)()).toBe(true);
}, 10_000);

test("a live server that drops its connections has not gone, until its port closes", async () => {
  const server = http2.createServer();
  const [sessions, requests] = [[], []];
  server.on("session", (each) => sessions.push(each)).on("stream", (each) => requests.push(each));
  const { host } = await listen(server);
  const isGone = watchPort(host);
  for (const drop of ["close", "destroy"]) {
    expect(await isGone()).toBe(false);
    const { length } = sessions;
    sessions.at(-1)[drop]();
    await until(() => sessions.length > length);
  }
  expect(await isGone()).toBe(false);
  server.close();
  sessions.at(-1).destroy();
  await until(isGone);
  expect(requests).toEqual([]);
}, 10_000);

test("a question waits through resets for the refusal that follows them", async () => {
  const server = resetting();
  const { host } = await listen(server);
  server.once("connection", () => server.once("connection", () => server.close()));
  expect(await watchPort(host)()).toBe(true);
}, 10_000);

test.each([
  ["resets each connection", resetting],
  ["never answers", () => net.createServer()],
  ["is an HTTP/1 proxy", () => net.createServer((socket) => socket.end("HTTP/1.1 400 No\r\n\r\n"))],
])(
  "a peer that %s is no end, holds nothing up, and is still watched",
  async (_, create) => {
    const server = create();
    const { host, sockets } = await listen(server);
    const started = performance.now();
    const isGone = watchPort(host);
    expect(await isGone()).toBe(false);
    // From then on an answer takes not even a turn.
    expect(await Promise.race([isGone(), sleep(0, "late")])).toBe(false);
    // A slow machine only lowers the number of attempts.
    expect(sockets.length).toBeLessThan(2 + (performance.now() - started) / 40);

    kill(
      server,
      sockets.filter(({ destroyed, writable }) => !destroyed && writable),
    );
    await until(isGone);
  },
  10_000,
);

test.each([
  ["live", () => http2.createServer()],
  ["unclear", resetting],
])("the watch of a server that is %s keeps no process alive", async (_, create) => {
  const { host } = await listen(create());
  const script = `require("./dist/provider/program/engine/port").watchPort("${host}")().then(console.log)`;
  expect(await mustRun(process.execPath, ["-e", script], { cwd: CHECKOUT, timeout: 30_000 })).toBe(
    "false\n",
  );
});
