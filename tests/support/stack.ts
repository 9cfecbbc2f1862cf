import { chmodSync, readdirSync, symlinkSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { findEngine } from "../../tools/engine/find";
import type { Flags, Operation } from "../../tools/engine/flags";
import { createSandbox } from "../../tools/engine/sandbox";
import { CHECKOUT } from "../../tools/process";
import { startStandIn } from "../../tools/standIn/server";
import { COMMAND } from "./command";
import { operateInline } from "./inline";
import { scratchFolder, writeFiles } from "./scratch";

/**
 * What every test program can use. A `Dependant` is a real custom resource that stores its inputs,
 * and whose id, unknown in preview, is its `value`. Its constant provider spares each test the
 * second that closure serialization takes.
 */
export const PRELUDE = `
const pulumi = require("@pulumi/pulumi");
const { CloudflareUser, DynamicProvider, getCloudflareUser } = require("pulumi-cloudflare-user");
class Dependant extends pulumi.CustomResource {
  constructor(name, props, opts) {
    const __provider = "exports.handler = () => ({ create: async (outs) => ({ id: outs.value ?? 'x', outs }) })";
    super("pulumi-nodejs:dynamic/test:Dependant", name, { ...props, __provider }, opts);
  }
}
`;

/** The project file of a JavaScript program. */
export const PULUMI_YAML =
  "name: test\nmain: index.js\nruntime: { name: nodejs, options: { typescript: false } }\n";

/** The project file that `pulumi new typescript` leaves. */
export const NEW_PULUMI_YAML = `name: test
description: A minimal TypeScript Pulumi program
runtime:
  name: nodejs
  options:
    packagemanager: npm
config:
  pulumi:tags:
    value:
      pulumi:template: typescript
`;

/** The commonest program: a user, and a resource that takes its account id. */
export const USER_AND_DEPENDANT = `
  const me = new CloudflareUser("me");
  new Dependant("bucket", { accountId: me.accountId });
  module.exports = { id: me.id, accountId: me.accountId, hasProZones: me.hasProZones };
`;

/** A program that runs this example, as it was compiled against @pulumi/cloudflare. */
export const exampleProgram = (name: string) =>
  `module.exports = require(${JSON.stringify(path.join(CHECKOUT, "build/examples", name))});`;

/** Loads the real @pulumi/cloudflare, whose plugin is the sandbox's stand-in. */
export const CLOUDFLARE = `const cloudflare = require("@pulumi/cloudflare");\n`;

/** Three of its resources, without the time that the real SDK takes to load. */
export const BUCKETS = `
class Bucket extends pulumi.CustomResource {
  constructor(name, accountId, opts) {
    super("cloudflare:index/r2Bucket:R2Bucket", name, { accountId }, opts);
  }
}
class Zone extends pulumi.CustomResource {
  constructor(name, id, domain, opts) {
    super("cloudflare:index/zone:Zone", name, { account: { id }, name: domain }, opts);
  }
}
class DnsRecord extends pulumi.CustomResource {
  constructor(name, zoneId, opts) {
    super("cloudflare:index/dnsRecord:DnsRecord", name, { zoneId }, opts);
  }
}
`;

/** `pretendPassed(seconds)` moves the program's clock on, for the timers of five seconds or more. */
export const CLOCK = `
const longTimers = [];
const { setTimeout: later } = globalThis;
globalThis.setTimeout = (callback, ms, ...args) => {
  const timer = later(callback, ms, ...args);
  if (ms >= 5000) longTimers.push({ timer, ring: () => callback(...args), ms });
  return timer;
};
function pretendPassed(seconds) {
  const { now } = Date;
  Date.now = () => now() + seconds * 1000;
  for (const { timer, ring, ms } of longTimers) {
    if (timer._destroyed || ms > seconds * 1000) continue;
    clearTimeout(timer);
    ring();
  }
}
`;

/** A line of a stack trace. */
export const STACK_FRAME = /^\s+at .*:\d+/m;

/** A path to the package's compiled code. */
export const OWN_CODE = /dist\/(provider|policy)\//;

/** A pattern for an account's id in a message, with the name that may stand beside it. */
export const named = (id: string) => `${id}(?: \\([^)]*\\))?`;

/** How the refusal of another account than these begins. */
export const refusal = (...ids: string[]) =>
  new RegExp(
    `This stack is in Cloudflare accounts? ${ids.map(named).join(" and ")}, but this run chose`,
  );

const cleanUps: (() => Promise<void>)[] = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** A stack of the project in the folder, with a stand-in of its own, until the test ends. */
export async function stackIn(project: string) {
  const standIn = await startStandIn();
  cleanUps.push(standIn.close);
  const sandbox = await createSandbox(await findEngine(), project, "test");
  cleanUps.push(sandbox.remove);
  // Reading a CA bundle slows the start of every process, and nothing here speaks TLS.
  Object.assign(sandbox.env, standIn.env, { NODE_EXTRA_CA_CERTS: undefined });

  let isInline = false;
  function run(operation: Operation, flags?: Flags) {
    standIn.requests.length = 0;
    // A hung run is ended, so that it fails its own test and leaves no process behind.
    return isInline
      ? operateInline({ project, env: sandbox.env }, operation, flags)
      : sandbox.operate(operation, flags, { timeout: 60_000 });
  }

  async function expecting(outcome: "succeeds" | "fails", operation: Operation, flags?: Flags) {
    const finished = await run(operation, flags);
    // Pulumi has several statuses for a failure. A run that was ended has none.
    if (finished.status === null || (finished.status === 0) !== (outcome === "succeeds")) {
      throw new Error(`${operation} ended with ${finished.status}:\n${finished.output}`);
    }
    // Whatever ends a run, it must not look like a crash of this package.
    expect(finished.output).not.toMatch(OWN_CODE);
    return finished.output;
  }

  return {
    ...sandbox,
    project,
    /** Its `requests` are those of the last operation. */
    standIn,
    /** From now on, its operations run index.js as an inline program. */
    goInline: () => void (isInline = true),
    /** Runs the operation, and expects nothing of it. */
    run,
    succeeds: (operation: Operation, flags?: Flags) => expecting("succeeds", operation, flags),
    fails: (operation: Operation, flags?: Flags) => expecting("fails", operation, flags),
    setProgram: (program: string) => writeFiles(project, { "index.js": PRELUDE + program }),
    /** The state as the backend stores it, with its secrets encrypted. */
    async state() {
      const stacks = path.join(fileURLToPath(sandbox.env.PULUMI_BACKEND_URL), ".pulumi/stacks");
      const text = await readFile(path.join(stacks, readdirSync(stacks)[0], "test.json"), "utf8");
      const resources = JSON.parse(text).checkpoint.latest?.resources ?? [];
      const ofType = (suffix) => resources.filter(({ type }) => type.endsWith(suffix));
      return { text, resources, ofType, outputs: ofType(":Stack")[0]?.outputs };
    },
  };
}

/** Each resource of a state with its id and its birth, which a replacement would change. */
export const identities = ({ resources }) =>
  resources.map(({ urn, id, created }) => `${urn} ${id} ${created}`).sort();

/** A stack that runs this program against the built package. */
export async function stackOf(program: string) {
  const project = scratchFolder({
    "Pulumi.yaml": PULUMI_YAML,
    "package.json": {},
    "node_modules/.bin/cloudflare-user": `#!/bin/sh\nexec node ${JSON.stringify(COMMAND)} "$@"\n`,
  });
  chmodSync(path.join(project, "node_modules/.bin/cloudflare-user"), 0o755);
  symlinkSync(CHECKOUT, path.join(project, "node_modules/pulumi-cloudflare-user"));
  symlinkSync(
    path.join(CHECKOUT, "node_modules/@pulumi"),
    path.join(project, "node_modules/@pulumi"),
  );
  const stack = await stackIn(project);
  stack.env.NODE_OPTIONS = `--require ${JSON.stringify(path.join(__dirname, "leanSdk.cjs"))}`;
  stack.setProgram(program);
  return stack;
}
