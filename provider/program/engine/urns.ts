// The form of a URN, which the engine makes from a resource's name, its type and those of its parents.

/** The type of the stack's own resource. */
export const STACK_TYPE = "pulumi:pulumi:Stack";

/** A URN less its stack and project. Such a key names a resource within one stack. */
export function keyOfUrn(urn: string): string {
  return urn.split("::").slice(2).join("::");
}

/** The URN of the resource with this key, in the stack of that other URN. */
export function urnOf(key: string, otherUrn: string): string {
  return [...otherUrn.split("::", 2), key].join("::");
}

/** The key that the engine will give a resource, from that of its parent. */
export function keyOf(parentKey: string | undefined, type: string, name: string): string {
  // A URN has the types of all its parents but the stack.
  const parentTypes = typesOf(parentKey ?? "") || STACK_TYPE;
  return `${parentTypes === STACK_TYPE ? "" : `${parentTypes}$`}${type}::${name}`;
}

/** The types of the resource's parents and its own, joined by "$". */
export function typesOf(key: string): string {
  return key.split("::", 1)[0] ?? "";
}

/** The resource's own type, and its name. */
export function partsOf(key: string): { type: string; name: string } {
  const [types = "", ...name] = key.split("::");
  return { type: types.slice(types.lastIndexOf("$") + 1), name: name.join("::") };
}
