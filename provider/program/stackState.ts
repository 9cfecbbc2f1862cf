// Reads the stack's own state. Account ids are all that is kept of it.

import { createRequire } from "node:module";
import * as pulumi from "@pulumi/pulumi";
import type { ResourceInvokeRequest } from "@pulumi/pulumi/proto/resource_pb";
import { isId } from "../cloudflare/text";
import { PIN_TYPE, USER_TYPE } from "../shared/stateFormat";
import { awaitValue } from "./outputs";
import type { Footprint, Pin } from "./verdict";

const TIME_LIMIT_MS = 60_000;

const UNREADABLE =
  "This stack's state could not be read, so only its pin keeps a CloudflareUser in its account. " +
  "One that has no pin, because it is new, renamed or was left out of the last run, accepts any account. " +
  "Check the preview for replacements.";

type Monitor = NonNullable<ReturnType<typeof pulumi.runtime.getMonitor>>;
type Struct = NonNullable<ReturnType<ResourceInvokeRequest["getArgs"]>>;

/** The accounts that a state names. Each pin is under its URN, less the stack and the project. */
export interface StackAccounts {
  inUse: Map<string, number>;
  pins: Map<string, Pin>;
}

// One process can run several inline programs, and each has a monitor of its own.
const byRun = new WeakMap<Monitor, Promise<StackAccounts | undefined>>();

/**
 * What the state said of this `CloudflareUser` before the package registered anything in this run.
 * Undefined where the state cannot be read, which draws one warning.
 */
export async function footprintOf(
  name: string,
  parent: pulumi.Resource | undefined,
): Promise<Footprint | undefined> {
  const monitor = pulumi.runtime.getMonitor();
  if (!monitor) return undefined;
  const reading = byRun.get(monitor) ?? readState(monitor).then(accountsIn, warnOfUnreadable);
  byRun.set(monitor, reading);
  const accounts = await reading;
  if (!accounts) return undefined;

  const parentType = parent && (await awaitValue(parent.urn))?.split("::")[2];
  // A URN has the types of all its parents but the stack.
  const types = [parentType, USER_TYPE, PIN_TYPE].filter((t) => t && t !== "pulumi:pulumi:Stack");
  const pin = accounts.pins.get(`${types.join("$")}::${name}`);
  const otherPins = [...accounts.pins.values()].filter((other) => other !== pin);
  return { inUse: accounts.inUse, pin, otherPins };
}

/** The accounts in the engine's map of resources by URN. Whatever is not an id is passed over. */
export function accountsIn(resources: object): StackAccounts {
  const accounts: StackAccounts = { inUse: new Map(), pins: new Map() };
  for (const [urn, resource] of Object.entries(resources)) {
    const type = valueAt(resource, "type");
    const output = (...path: string[]): unknown => valueAt(resource, "outputs", ...path);
    if (type === PIN_TYPE) {
      const [accountId] = idsIn(output("pinnedAccountId"));
      const key = urn.split("::").slice(2).join("::");
      if (accountId) accounts.pins.set(key, { accountId, movedFrom: idsIn(output("movedFrom")) });
    } else if (typeof type === "string" && type.startsWith("cloudflare:")) {
      for (const id of idsIn([output("accountId"), output("account", "id")])) {
        accounts.inUse.set(id, (accounts.inUse.get(id) ?? 0) + 1);
      }
    }
  }
  return accounts;
}

// pulumi.runtime.invoke would revive each reference to a resource that the state holds, and fail.
// The monitor itself returns plain data.
async function readState(monitor: Monitor): Promise<object> {
  const stackName = [pulumi.getOrganization(), pulumi.getProject(), pulumi.getStack()].join("/");
  // Loaded here, so that an SDK which has moved the module costs only this read.
  const messages = await import("@pulumi/pulumi/proto/resource_pb");
  const request = new messages.ResourceInvokeRequest();
  request.setTok("pulumi:pulumi:readStackResourceOutputs");
  request.setArgs(toStruct({ stackName }));
  const answer = await new Promise<Struct | undefined>((resolve, reject) => {
    // Without a limit, an invoke transform that waits for a CloudflareUser would hang the run.
    setTimeout(reject, TIME_LIMIT_MS).unref();
    monitor.invoke(request, (error, response) => {
      if (error) reject(error);
      else resolve(response.getReturn());
    });
  });
  const resources = valueAt(answer?.toJavaScript(), "outputs");
  if (typeof resources === "object" && resources !== null) return resources;
  throw new Error("The engine gave no state.");
}

// The request takes only a Struct of the SDK's own copy of google-protobuf.
function toStruct(values: object): Struct {
  const requireAsSdk = createRequire(require.resolve("@pulumi/pulumi"));
  const protobuf = requireAsSdk("google-protobuf/google/protobuf/struct_pb") as {
    Struct: { fromJavaScript: (values: object) => Struct };
  };
  return protobuf.Struct.fromJavaScript(values);
}

// The engine's error is left out, since it can quote the state.
function warnOfUnreadable(): undefined {
  void pulumi.log.warn(UNREADABLE);
}

// A secret can wrap a value at any depth.
function valueAt(value: unknown, ...[key, ...rest]: string[]): unknown {
  const plain: unknown = pulumi.runtime.unwrapRpcSecret(value);
  if (key === undefined) return plain;
  return typeof plain === "object" && plain ? valueAt(Reflect.get(plain, key), ...rest) : undefined;
}

function idsIn(value: unknown): string[] {
  const texts = [value].flat().map((item) => valueAt(item));
  const ids = texts.map((text) => (typeof text === "string" ? text.trim().toLowerCase() : ""));
  return [...new Set(ids.filter(isId))];
}
