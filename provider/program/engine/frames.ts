// Pulumi prints the stack trace of the call that constructed a failed resource. For this package's
// resources that is its own compiled code, which makes a refusal look like a crash.

/** Until the function that it gives is called, a new resource gets no stack trace. */
export function hideFrames(): () => void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace } = Error;
  // The SDK takes the frames from the text of a new error, and lifts any limit on their number.
  // Unlike an assignment, this does not throw where another package has made the property read-only.
  Reflect.set(Error, "prepareStackTrace", String);
  return () => Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
}

/** The resource that the function constructs, with no stack trace. */
export function withoutFrames<T>(construct: () => T): T {
  const showFrames = hideFrames();
  try {
    return construct();
  } finally {
    showFrames();
  }
}

/** The error without the frames of Pulumi's SDK, which Node 20 takes most of a minute to format. */
export function withoutSdkFrames(error: unknown): unknown {
  if (error instanceof Error) error.stack = error.stack?.replace(/\n +at .*@pulumi[/\\].*/g, "");
  return error;
}
