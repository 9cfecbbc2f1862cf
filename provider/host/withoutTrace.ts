/** Pulumi's host prints `${error}: ${error.stack}`, which would show the message three times. */
export function withoutTrace<E extends Error>(error: E, type: string): E {
  return Object.assign(error, {
    toString: () => error.name,
    stack: `the read failed; the error of the ${type} resource has the cause and the fix`,
  });
}
