import { propertyOf } from "../provider/shared/propertyOf";

/** What stands for a value that is unknown in preview. */
export const UNKNOWN = Symbol("unknown in preview");

/** The value at a path in a resource's properties: undefined where there is none, or UNKNOWN. */
export function propAt(props: unknown, path: string[]): unknown {
  return unlessUnknown(() => path.reduce(propertyOf, props));
}

/** What the function reads from a resource's properties, unless it touches an unknown value. */
export function unlessUnknown<T>(read: () => T): T | typeof UNKNOWN {
  try {
    return read();
  } catch (error) {
    // Pulumi would turn this error into a mere advisory. It is known by its shape, since a team's
    // own pack may run another copy of @pulumi/policy.
    if (propertyOf(error, "unknownTypeSentinel") !== undefined) return UNKNOWN;
    throw error;
  }
}
