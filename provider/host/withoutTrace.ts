/** The error as a provider should throw it: Pulumi's host adds `${error}: ${error.stack}` to the output. */
export function withoutTrace<E extends Error>(error: E, type: string): E {
  return Object.assign(error, {
    toString: () => error.name,
    stack: `the read failed; the error of the ${type} resource has the cause and the fix`,
  });
}
