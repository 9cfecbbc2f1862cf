import type { CredentialOwner } from "../provider/cloudflare/types";

/** What the `id` of each kind of owner is the id of. */
export const ID_LABEL: Record<CredentialOwner, string> = {
  user: "User",
  account: "Account's token",
};

/** What a command has to say, in both of its forms. */
export interface Report {
  json: object;
  text: string;
  exitStatus: 0 | 1;
}

/** Rows as lines with aligned columns. The last is not padded, since one cell of it can be long. */
export function columns(rows: string[][]): string[] {
  const width = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.slice(0, -1).map((_, column) => width(column)) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
