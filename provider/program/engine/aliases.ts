// Which resource of the state a registered one is. A transform is shown only a resource's own
// aliases, so this follows the rules by which the engine adds those of its parent.

import type { Alias } from "@pulumi/pulumi/proto/alias_pb";
import { perRun } from "./perRun";
import type { SeenResource } from "./seenResource";
import { keyOf, keyOfUrn, partsOf } from "./urns";

// For each resource of this run that was found under an alias, its key in the state.
const renamed = perRun(() => new Map<string, string>());

/** Whether the state may have the resource under another key than its own. */
export function hasAliases({ aliases, parentKey }: SeenResource): boolean {
  return aliases.length > 0 || renamed().has(parentKey);
}

/** What the state has of the resource. Ask for each that has aliases, since its children inherit them. */
export function findStored<T>(resource: SeenResource, state: Map<string, T>): T | undefined {
  const own = [resource.key, ...resource.aliases.map((alias) => keyOfAlias(alias, resource))];
  const inherited = own.flatMap((key) => underOldParent(key, resource.parentKey) ?? []);
  const found = [...own, ...inherited].find((key) => state.has(key));
  if (found === undefined) return undefined;
  if (found !== resource.key) renamed().set(resource.key, found);
  return state.get(found);
}

// What an alias leaves empty is as in the resource itself.
function keyOfAlias(alias: Alias, { type, name, parentKey }: SeenResource): string {
  const spec = alias.getSpec();
  if (!spec) return keyOfUrn(alias.getUrn());
  const named = keyOfUrn(spec.getParenturn());
  const parent = named ? (renamed().get(named) ?? named) : parentKey;
  return keyOf(spec.getNoparent() ? "" : parent, spec.getType() || type, spec.getName() || name);
}

// A name that starts with the parent's is taken to have started with the parent's old one.
function underOldParent(key: string, parentKey: string): string | undefined {
  const oldParent = renamed().get(parentKey);
  if (oldParent === undefined) return undefined;
  const { type, name } = partsOf(key);
  const prefix = partsOf(parentKey).name;
  const oldName = name.startsWith(prefix)
    ? partsOf(oldParent).name + name.slice(prefix.length)
    : name;
  return keyOf(oldParent, type, oldName);
}
