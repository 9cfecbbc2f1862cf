import * as pulumi from "@pulumi/pulumi";

/**
 * The work's result, with the program kept from ending before it. An inline program waits only for
 * calls to the engine. If it ends between two, Pulumi deletes the resources that were still to come.
 */
export async function keepAlive<T>(work: Promise<T>): Promise<T> {
  const letProgramEnd = pulumi.runtime.rpcKeepAlive();
  try {
    return await work;
  } finally {
    // Whatever waits for the work makes its own call first.
    setImmediate(letProgramEnd);
  }
}
