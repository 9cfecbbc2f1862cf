/** The error without the frames of Pulumi's SDK, which Node 20 takes most of a minute to format. */
export function withoutSdkFrames(error: unknown): unknown {
  if (error instanceof Error) error.stack = error.stack?.replace(/\n +at .*@pulumi[/\\].*/g, "");
  return error;
}
