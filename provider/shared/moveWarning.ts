/** The warning of a move. The program gives it, or the pin's provider if the state is unread. */
export function moveWarning(from: string, to: string): string {
  return `This run moves the stack from Cloudflare ${from} to ${to}. Each resource that uses accountId is deleted in the old account, with its data.`;
}
