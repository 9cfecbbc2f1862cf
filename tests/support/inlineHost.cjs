// What a script needs to be a host of inline programs, for the stack in its working directory.
const { AsyncResource } = require("node:async_hooks");
const childProcess = require("node:child_process");
const path = require("node:path");
const process = require("node:process");
const timers = require("node:timers/promises");
const { Channel } = require("@grpc/grpc-js");
const { LocalWorkspace, Stack } = require("@pulumi/pulumi/automation");
const { EngineClient } = require("@pulumi/pulumi/proto/engine_grpc_pb");

/** The method of each gRPC call that this process has made. */
const calls = [];
const { createCall } = Channel.prototype;
Channel.prototype.createCall = function (method, ...rest) {
  calls.push(method);
  return createCall.call(this, method, ...rest);
};

// The SDK itself logs the answer to any call that the end of the CLI has cut off, which can come late.
const { log } = EngineClient.prototype;
EngineClient.prototype.log = function (request, ...rest) {
  const call = log.call(this, request, ...rest);
  if (/^\w+ RPC finished/.test(request.getMessage())) calls.pop();
  return call;
};

let cli;
const { spawn } = childProcess;
childProcess.spawn = (...args) => (cli = spawn(...args));

/** Kills the Pulumi CLI that this process has started last, and its plugins, which would outlive it. */
function killCli() {
  // Stopped, it can neither start another plugin nor notice that one has ended.
  cli.kill("SIGSTOP");
  const { stdout } = childProcess.spawnSync("pgrep", ["-P", String(cli.pid)], { encoding: "utf8" });
  // Each plugin leads a process group.
  for (const id of stdout.match(/\d+/g) ?? []) process.kill(-id, "SIGKILL");
  cli.kill("SIGKILL");
}

function projectsProgram() {
  const file = path.resolve("index.js");
  delete require.cache[file];
  return Promise.resolve({ ...require(file) });
}

/**
 * Runs index.js inline, or with `isLocal` as a local program, and gives the operation's output and
 * its status as the CLI would.
 */
async function operate(operation, { envVars, isLocal, policyPack, ...options } = {}) {
  const workspace = await LocalWorkspace.create({
    workDir: ".",
    program: isLocal ? undefined : projectsProgram,
    envVars,
  });
  const stack = await Stack.select("test", workspace);
  let output = "";
  const collect = (text) => (output += text);
  const policyPacks = policyPack && [policyPack];
  const status = await stack[operation]({
    ...options,
    policyPacks,
    onOutput: collect,
    onError: collect,
  }).then(
    () => 0,
    () => 1,
  );
  return { status, output };
}

/**
 * Stops the clock for each timer of the package but the shortest. The function that it gives moves
 * the clock on by an hour, and says how many timers were waiting.
 */
function stopClock() {
  const { setTimeout: later, clearTimeout: cancel, Date } = globalThis;
  const { setTimeout: sleep } = timers;
  const waiting = new Set();
  let isStopped = true;
  const isOurs = (ms) => ms > 250 && new Error().stack.split("\n")[3].includes("/dist/provider/");
  function hold(unbound) {
    const callback = AsyncResource.bind(unbound);
    const timer = later(() => waiting.delete(ring) && callback(), isStopped ? 3_600_000 : 0);
    const ring = () => (cancel(timer), waiting.delete(ring) && callback());
    waiting.add(ring);
    return Object.assign(timer.unref(), { ring });
  }
  globalThis.setTimeout = (callback, ms, ...args) =>
    isOurs(ms) ? hold(() => callback(...args)) : later(callback, ms, ...args);
  globalThis.clearTimeout = (timer) => (waiting.delete(timer?.ring), cancel(timer));
  timers.setTimeout = (ms, value, options) =>
    isOurs(ms) ? new Promise((resolve) => hold(() => resolve(value))) : sleep(ms, value, options);

  return async function moveOn() {
    const { size } = waiting;
    const { now } = Date;
    isStopped = false;
    Date.now = () => now() + 3_600_000;
    for (const ring of [...waiting]) ring();
    // For whatever those timers have set going.
    await sleep(500);
    return size;
  };
}

module.exports = { calls, killCli, operate, stopClock };
