// The form of a URN, which the engine makes from a resource's name, its type and those of its parents.

/** The type of the stack's own resource. */
export const STACK_TYPE = "pulumi:pulumi:Stack";

/** A URN less its stack and project. Such a key names a resource within one stack. */
export function keyOfUrn(urn: string): string {
  return urn.split("::").slice(2).join("::");
}

/** The key that the engine will give a resource, from that of its parent. */
export function keyOf(parentKey: string | undefined, type: string, name: string): string {
  // A URN has the types of all its parents but the stack.
  const parentTypes = parentKey?.split("::")[0] || STACK_TYPE;
  return `${parentTypes === STACK_TYPE ? "" : `${parentTypes}$`}${type}::${name}`;
}

/** The resource's own type, and its name. */
export function partsOf(key: string): { type: string; name: string } {
  const [types = "", ...name] = key.split("::");
  return { type: types.slice(types.lastIndexOf("$") + 1), name: name.join("::") };
}
