import { CHECKOUT, mustRun } from "../../tools/process";

// An inline host in which a gRPC server without any service plays the engine. It must end by itself.
async function inRunOf(body: string) {
  const script = `
    const { Server, ServerCredentials } = require("@grpc/grpc-js");
    const { runtime } = require("@pulumi/pulumi");
    const { withLocalStorage } = require("@pulumi/pulumi/runtime/state");
    const { setTimeout: sleep } = require("node:timers/promises");
    const { inRun, inRefusal, refuseRun } = require("./dist/provider/program/engine/run");
    const seen = [];
    process.on("exit", () => console.log(JSON.stringify(seen)));
    function wait(name) {
      inRun.now().then(() => seen.push("run " + name));
      inRefusal.now().then(() => seen.push("refusal " + name));
      return sleep(500);
    }
    const engine = new Server();
    engine.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (_, port) => withLocalStorage(async () => {
      runtime.resetOptions("project", "stack", 4, "127.0.0.1:" + port, "127.0.0.1:" + port, false, "org");
      const end = () => (engine.forceShutdown(), sleep(500));
      ${body}
    }));`;
  return JSON.parse(
    await mustRun(process.execPath, ["-e", script], { cwd: CHECKOUT, timeout: 30_000 }),
  );
}

test("a refusal holds back the run's waits but not its own, and the end holds back both", async () => {
  const seen = await inRunOf(`
    await wait("at first");
    refuseRun(async () => seen.push("first reason")).then(() => seen.push("settled"));
    refuseRun(async () => seen.push("second reason"));
    await wait("when refused");
    await end();
    await wait("at the end");`);
  expect(seen.toSorted()).toEqual([
    "first reason",
    "refusal at first",
    "refusal when refused",
    "run at first",
  ]);
});

test("a run whose engine has ended before the first wait finishes none, even if it is refused", async () => {
  const seen = await inRunOf(`
    await end();
    refuseRun(() => inRefusal.now().then(() => seen.push("reason")));
    await wait("at the end");
    seen.push("done");`);
  expect(seen).toEqual(["done"]);
});
