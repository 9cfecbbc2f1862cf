// Reads the stack's own state. Account ids are all that is kept of it.

import { createRequire } from "node:module";
import * as pulumi from "@pulumi/pulumi";
import { isId } from "../../cloudflare/text";
import { IDENTITY_TYPE, PIN_TYPE, USER_TYPE } from "../../shared/stateFormat";
import { isMocked } from "../mocks";
import { awaitValue } from "../outputs";
import type { Footprint, Pin } from "../guard/verdict";

const TIME_LIMIT_MS = 60_000;

/** What stands in for a state that was not read. */
export const UNREAD_STATE: Footprint = { inUse: new Map(), otherPins: [] };

const UNREADABLE =
  "This stack's state could not be read, so only its pin keeps a CloudflareUser in its account. One that has no pin, because it is new, renamed or was left out of the last run, accepts any account. Check the preview for replacements.";

type Monitor = NonNullable<ReturnType<typeof pulumi.runtime.getMonitor>>;

/** The accounts that a state names. Each pin is under its URN, less the stack and the project. */
export interface StackAccounts {
  inUse: Map<string, number>;
  pins: Map<string, Pin>;
}

// One process can run several inline programs, and each has a monitor of its own.
const byRun = new WeakMap<Monitor, Promise<StackAccounts | undefined>>();

/**
 * What the state said of this `CloudflareUser` before the package registered anything in this run.
 * A state that cannot be read draws one warning.
 */
export async function footprintOf(
  name: string,
  parent: pulumi.Resource | undefined,
): Promise<Footprint> {
  const monitor = pulumi.runtime.getMonitor();
  if (!monitor || isMocked()) return UNREAD_STATE;
  // The engine's error is not shown, since it can quote the state.
  const warn = (): undefined => void pulumi.log.warn(UNREADABLE);
  if (!byRun.has(monitor)) byRun.set(monitor, readState(monitor).then(accountsIn, warn));
  const accounts = await byRun.get(monitor);
  if (!accounts) return UNREAD_STATE;

  const parentType = parent && (await awaitValue(parent.urn))?.split("::")[2];
  // A URN has the types of all its parents but the stack.
  const types = [parentType, USER_TYPE, PIN_TYPE].filter((t) => t && t !== "pulumi:pulumi:Stack");
  const pin = accounts.pins.get(`${types.join("$")}::${name}`);
  const otherPins = [...accounts.pins.values()].filter((other) => other !== pin);
  return { inUse: accounts.inUse, pin, otherPins };
}

/** The accounts in the engine's map of resources by URN. Whatever is not an id is passed over. */
export function accountsIn(resources: object): StackAccounts {
  const inUse = new Map<string, number>();
  const pins = new Map<string, Pin>();
  const formatOne = new Map<string, string>();
  for (const [urn, resource] of Object.entries(resources)) {
    const type = valueAt(resource, "type");
    if (typeof type !== "string") continue;
    const output = (...path: string[]): unknown => valueAt(resource, "outputs", ...path);
    const key = urn.split("::").slice(2).join("::").replace(IDENTITY_TYPE, PIN_TYPE);
    const movedFrom = idsIn(output("movedFrom"));
    const ids = idsIn([output("pinnedAccountId"), output("accountId"), output("account", "id")]);
    for (const id of ids) {
      if (type.startsWith("cloudflare:")) inUse.set(id, (inUse.get(id) ?? 0) + 1);
      if (type === PIN_TYPE) pins.set(key, { accountId: id, movedFrom });
      if (type === IDENTITY_TYPE && !output("credentialOwner")) formatOne.set(key, id);
    }
  }
  // Format 1 has no pins. Its identity records stand in, unless the resources contradict them.
  for (const [key, accountId] of formatOne) {
    const isPlausible = inUse.size === 0 || inUse.has(accountId);
    if (isPlausible && !pins.has(key)) pins.set(key, { accountId, movedFrom: [] });
  }
  return { inUse, pins };
}

// pulumi.runtime.invoke would try to revive each reference to a resource that the state holds, and
// fail. The monitor itself returns plain data.
async function readState(monitor: Monitor): Promise<object> {
  // Loaded here, so that an SDK which has moved these modules costs only this read. The request
  // takes no Struct but that of the SDK's own copy of google-protobuf.
  const { ResourceInvokeRequest } = await import("@pulumi/pulumi/proto/resource_pb");
  const { Struct } = createRequire(require.resolve("@pulumi/pulumi"))(
    "google-protobuf/google/protobuf/struct_pb",
  ) as typeof import("google-protobuf/google/protobuf/struct_pb");

  const stackName = [pulumi.getOrganization(), pulumi.getProject(), pulumi.getStack()].join("/");
  const request = new ResourceInvokeRequest()
    .setTok("pulumi:pulumi:readStackResourceOutputs")
    .setArgs(Struct.fromJavaScript({ stackName }));
  const answer = await new Promise<InstanceType<typeof Struct> | undefined>((resolve, reject) => {
    // Without a limit, an invoke transform that waits for a CloudflareUser would hang the run.
    setTimeout(reject, TIME_LIMIT_MS).unref();
    monitor.invoke(request, (error, response) => {
      resolve(error ? undefined : response.getReturn());
    });
  });
  const resources = valueAt(answer?.toJavaScript(), "outputs");
  if (typeof resources === "object" && resources !== null) return resources;
  throw new Error("The engine gave no state.");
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
