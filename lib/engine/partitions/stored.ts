// A partition's note and files, as they are kept between its run and the last stage.
import type { PartitionFiles, PartitionNote } from "./passes.ts";

export interface StoredPiece {
  readonly key: string;
  readonly bytes: number;
}

/** Gives the paths of stored files on this machine. */
export type PieceFetcher = (pieces: readonly Pick<StoredPiece, "key">[]) => Promise<string[]>;

export type StoredPartition<Note = PartitionNote> = Note & PartitionFiles<StoredPiece>;

/** Store each of a partition's files. */
export async function storeFiles(
  { piece, rejects, correction, pools = [] }: PartitionFiles<string>,
  store: (path: string) => Promise<StoredPiece>,
): Promise<PartitionFiles<StoredPiece>> {
  const storeAny = async (path?: string): Promise<StoredPiece | undefined> => (path ? store(path) : undefined);
  const pooled: StoredPiece[] = [];
  for (const path of pools) pooled.push(await store(path));
  return {
    piece: await storeAny(piece),
    rejects: await storeAny(rejects),
    correction: await storeAny(correction),
    pools: pooled,
  };
}
