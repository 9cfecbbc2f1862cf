import * as pulumi from "@pulumi/pulumi";

/**
 * A getter for a value that is made once in each Pulumi run. A module's variable would not do,
 * since one process can run several inline programs.
 */
export function perRun<T extends object>(create: () => T): () => T {
  const values = new WeakMap<object, T>();
  return () => {
    // The SDK replaces its monitor at the end of a failed run. A component's plugin has no stack.
    const run = pulumi.runtime.getStackResource() ?? pulumi.runtime.getMonitor() ?? values;
    const value = values.get(run) ?? create();
    values.set(run, value);
    return value;
  };
}
