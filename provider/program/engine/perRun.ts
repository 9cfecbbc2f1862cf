import * as pulumi from "@pulumi/pulumi";

/**
 * A getter for a value that is made once in each Pulumi run. A module's variable would not do,
 * since one process can run several inline programs.
 */
export function perRun<T extends object>(create: () => T): () => T {
  const values = new WeakMap<object, T>();
  return () => {
    const run = runObject() ?? values;
    const value = values.get(run) ?? create();
    values.set(run, value);
    return value;
  };
}

/**
 * The same for a value that all copies of this package in a process share. They may be different
 * releases, so the name and the value's shape must never change.
 */
export function sharedPerRun(name: string): () => Record<string, unknown> {
  const key = Symbol.for(`pulumi-cloudflare-user.${name}`);
  return () => {
    const run: { [key]?: Record<string, unknown> } = runObject() ?? {};
    return (run[key] ??= {});
  };
}

// The SDK replaces its monitor at the end of a failed run. A component's plugin has no stack.
function runObject(): object | undefined {
  return pulumi.runtime.getStackResource() ?? pulumi.runtime.getMonitor();
}
