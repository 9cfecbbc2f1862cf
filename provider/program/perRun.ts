import * as pulumi from "@pulumi/pulumi";

/**
 * A getter for a value that is made once in each Pulumi run. A module's variable would not do,
 * since one process can run several inline programs. Each of those has a monitor of its own.
 */
export function perRun<T extends object>(create: () => T): () => T {
  const values = new WeakMap<object, T>();
  return () => {
    const run = pulumi.runtime.getMonitor() ?? values;
    const value = values.get(run) ?? create();
    values.set(run, value);
    return value;
  };
}
