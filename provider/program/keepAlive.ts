import * as pulumi from "@pulumi/pulumi";
import { isMocked } from "./mocks";

/**
 * The work's result, with the program kept from ending before it. An inline program waits only for
 * calls to the engine. If it ends between two, Pulumi deletes the resources that were still to come.
 */
export async function keepAlive<T>(work: Promise<T>): Promise<T> {
  // Mocks delete nothing, and a unit test that exits early would be told of a leaked promise.
  if (isMocked()) return work;
  const letProgramEnd = pulumi.runtime.rpcKeepAlive();
  try {
    return await work;
  } finally {
    // Whatever waits for the work makes its own call first.
    setImmediate(letProgramEnd);
  }
}
