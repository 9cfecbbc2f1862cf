// Which resource of the state a registered one is. A transform is shown only a resource's own
// aliases, so this adds those that it inherits from its parent.
//
// The engine hands a parent's alias on only while the state has the parent under its old name. A run
// that ends early can store the new name before the children have followed, and the next run would
// delete them. So here an alias is handed on for as long as the program declares it.

import type { Alias } from "@pulumi/pulumi/proto/alias_pb";
import { perRun } from "./perRun";
import type { SeenResource } from "./seenResource";
import { keyOf, keyOfUrn, partsOf, typesOf } from "./urns";

/** Where the state has a resource. */
export interface Found {
  key: string;
  /** Whether only a parent's alias leads there, so that the engine may not find it. */
  isInherited: boolean;
}

const currentRun = perRun(() => ({
  registered: new Set<string>(),
  /** For each resource that hands an alias on, the keys that it may have had. */
  oldKeys: new Map<string, string[]>(),
  /** The chains of types under which the state has any resource. */
  parentTypes: undefined as Set<string> | undefined,
}));

/** Notes that a transform has been shown the resource, which no read ever is. */
export function noteRegistered({ key }: SeenResource): void {
  currentRun().registered.add(key);
}

/** Whether a transform has been shown the resource with this key. */
export function wasRegistered(key: string): boolean {
  return currentRun().registered.has(key);
}

/** Whether the state may have the resource under another key than its own. */
export function hasAliases({ aliases, parentKey }: SeenResource): boolean {
  return aliases.length > 0 || oldKeysOf(parentKey).length > 0;
}

/** Where the state has the resource. Ask for each that has aliases, since its children inherit them. */
export function findStored(
  resource: SeenResource,
  state: ReadonlyMap<string, unknown>,
): Found | undefined {
  const run = currentRun();
  const { key, parentKey, aliases } = resource;
  const own = [key, ...aliases.map((alias) => keyOfAlias(alias, resource))];
  const inherited = [
    ...aliases.flatMap((alias) => underOldNamedParent(alias, resource)),
    ...own.flatMap((each) => inheritedKeys(each, parentKey)),
  ].filter((each) => !run.registered.has(each));
  const all = [...new Set([...own, ...inherited])];
  const found = all.find((each) => state.has(each));
  if (found === undefined) return undefined;

  // Another key that the state has too is another resource's. Keys that no child can have are dropped,
  // since some packages give each resource dozens of aliases, and each level would multiply them.
  const handedOn = all
    .filter((each) => each !== key && (each === found || !state.has(each)))
    .filter((each) => (run.parentTypes ??= parentTypesIn(state)).has(typesOf(each)));
  if (handedOn.length > 0) run.oldKeys.set(key, handedOn);
  return { key: found, isInherited: !own.includes(found) };
}

/** The keys that a resource had, if its parent had one of its own old keys. */
export function inheritedKeys(key: string, parentKey: string): string[] {
  const { type, name } = partsOf(key);
  return oldKeysOf(parentKey).map((old) => keyOf(old, type, oldName(name, parentKey, old)));
}

// A resource that is only read hands aliases on too, but passes no transform. Its key shows only the
// types of its parents, so it inherits from each renamed resource whose types lead those.
function oldKeysOf(key: string): string[] {
  const { registered, oldKeys } = currentRun();
  if (registered.has(key) || !typesOf(key).includes("$")) return oldKeys.get(key) ?? [];
  const inferred = [...oldKeys].flatMap(([parent, olds]) => {
    if (!key.startsWith(`${typesOf(parent)}$`)) return [];
    const types = typesOf(key).slice(typesOf(parent).length + 1);
    return olds.map((old) => keyOf(old, types, oldName(partsOf(key).name, parent, old)));
  });
  return [...new Set(inferred)].filter((old) => old !== key);
}

// A name that starts with the parent's is taken to have started with the parent's old one.
function oldName(name: string, parentKey: string, oldParentKey: string): string {
  const prefix = partsOf(parentKey).name;
  return name.startsWith(prefix) ? partsOf(oldParentKey).name + name.slice(prefix.length) : name;
}

// What an alias leaves empty is as in the resource itself.
function keyOfAlias(alias: Alias, resource: SeenResource, parent = namedParent(alias)): string {
  const spec = alias.getSpec();
  if (!spec) return keyOfUrn(alias.getUrn());
  const parentKey = spec.getNoparent() ? "" : parent || resource.parentKey;
  return keyOf(parentKey, spec.getType() || resource.type, spec.getName() || resource.name);
}

function underOldNamedParent(alias: Alias, resource: SeenResource): string[] {
  return oldKeysOf(namedParent(alias)).map((old) => keyOfAlias(alias, resource, old));
}

function namedParent(alias: Alias): string {
  return keyOfUrn(alias.getSpec()?.getParenturn() ?? "");
}

function parentTypesIn(state: ReadonlyMap<string, unknown>): Set<string> {
  const chains = [...new Set([...state.keys()].map(typesOf))].map((types) => types.split("$"));
  return new Set(chains.flatMap((chain) => chain.map((_, end) => chain.slice(0, end).join("$"))));
}
