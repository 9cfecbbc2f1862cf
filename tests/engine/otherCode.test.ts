// The guard beside libraries that bring their own copy of the SDK or of this package, and beside
// components in other languages.

import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { CHECKOUT } from "../../tools/process";
import { A, B } from "../support/cloudflare";
import { AS, deployed, refusedChange } from "../support/guarded";
import { writeFiles } from "../support/scratch";

/** Gives the project a library, whose `pulumi` and `CloudflareUser` are from copies of its own. */
function addLibrary({ project, env }) {
  const modules = path.join(project, "library/node_modules");
  const copy = (from, to) =>
    cpSync(path.join(CHECKOUT, from), path.join(modules, to), {
      recursive: true,
      filter: (file) => !/\.(map|ts)$/.test(file),
    });
  mkdirSync(modules, { recursive: true });
  copy("node_modules/@pulumi/pulumi", "@pulumi/pulumi");
  for (const part of ["dist", "package.json"]) copy(part, `pulumi-cloudflare-user/${part}`);
  // For the dependencies of both.
  symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(project, "dependencies"));
  env.NODE_PATH = path.join(project, "dependencies");
  writeFiles(project, {
    "library/index.js":
      'module.exports = { pulumi: require("@pulumi/pulumi"), ...require("pulumi-cloudflare-user") };',
  });
}

const LIBRARY = `const library = require("./library");
  if (library.pulumi === pulumi || library.CloudflareUser === CloudflareUser) throw new Error("No copy.");`;

test.each([
  ["a hook", 'new library.pulumi.ResourceHook("hook", () => {});'],
  ["a transform", "library.pulumi.runtime.registerResourceTransform(() => undefined);"],
  ["a CloudflareUser", 'exports.id = new library.CloudflareUser("first").accountId;'],
])("where a library's own copies make %s first, only a wrong run is refused", async (_, first) => {
  const program = (id) => `${LIBRARY} ${first}
    new Bucket("own", new CloudflareUser("me").accountId);
    new Bucket("assets", "${id}");`;
  const stack = await deployed(program(A), addLibrary);
  await stack.keepsBuckets({ expectNoChanges: true });
  stack.runAs(AS.stranger);
  await stack.isRefused("up");
  stack.runAs(AS.owner);
  stack.setProgram(program(B));
  await stack.isRefused("up", { continueOnError: true }, refusedChange("assets", A, B));
});

test("the program's lockAccounts holds for a library's own copy of the package", async () => {
  const program = (id, first, second) => `${LIBRARY}
    new CloudflareUser("me", { lockAccounts: ${first} });
    new library.CloudflareUser("theirs", { lockAccounts: ${second} });
    new Bucket("assets", "${id}");`;
  const stack = await deployed(program(A, undefined, undefined), addLibrary);
  for (const locks of [
    [undefined, false],
    [false, true],
  ]) {
    stack.setProgram(program(B, ...locks));
    await stack.isRefused("preview", {}, refusedChange("assets", A, B));
  }
  stack.setProgram(program(B, false, undefined));
  expect(await stack.succeeds("preview")).toContain("assets replace");
});

test("a string that is not UTF-8, as a component in Go can give, fails no run", async () => {
  // Node's SDK cannot make such a string, so it is put into the component's request.
  const program = (id) => `new CloudflareUser("me");
    const { Value } = require(${JSON.stringify(require.resolve("google-protobuf/google/protobuf/struct_pb"))});
    const bytes = { [pulumi.runtime.specialSigKey]: "803fd3297a5875dc03ca845dda5d2a98", value: "//4=" };
    const monitor = pulumi.runtime.getMonitor();
    const register = monitor.registerResource.bind(monitor);
    monitor.registerResource = (request, answer) => {
      if (request.getName() === "site") request.getObject().getFieldsMap().set("bytes", Value.fromJavaScript(bytes));
      return register(request, answer);
    };
    const parent = new pulumi.ComponentResource("test:index:Site", "site");
    new Bucket("assets", "${id}", { parent });`;
  const stack = await deployed(program(A));
  stack.setProgram(program(B));
  await stack.isRefused("up", {}, refusedChange("assets", A, B));
});
