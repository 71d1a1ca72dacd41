/** Positions of fields in the tables of Arrow's Message.fbs and Schema.fbs. */
const MESSAGE_HEADER = 2;
const SCHEMA_FIELDS = 1;
const FIELD = { name: 0, typeId: 2, type: 3 };
const DURATION_UNIT = 0;
const DURATION = 18;
const MILLISECOND = 1;

/**
 * Parquet stores a duration as a plain integer, and only the Arrow schema in its metadata has the
 * unit. Gives the ticks per second of each such column. Arrow's own library would refuse the whole
 * schema for one type that it lacks.
 */
export function findDurations(base64: string): Map<string, number> {
  const bytes = Buffer.from(base64, 'base64');
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  /** Where a table's field is, or NaN if it has its default. */
  const locate = (table: number, field: number): number => {
    const offsets = table - bytes.readInt32LE(table);
    const entry = 4 + 2 * field;
    return (
      table + ((entry < bytes.readUInt16LE(offsets) && bytes.readUInt16LE(offsets + entry)) || NaN)
    );
  };
  const durations = new Map<string, number>();
  try {
    const message = follow(bytes.readInt32LE(0) === -1 ? 8 : 4);
    const fields = follow(locate(follow(locate(message, MESSAGE_HEADER)), SCHEMA_FIELDS));
    for (let column = 0; column < bytes.readUInt32LE(fields); column++) {
      const field = follow(fields + 4 + 4 * column);
      if (bytes[locate(field, FIELD.typeId)] !== DURATION) continue;
      const name = follow(locate(field, FIELD.name));
      const unit = bytes[locate(follow(locate(field, FIELD.type)), DURATION_UNIT)] ?? MILLISECOND;
      durations.set(
        bytes.toString('utf8', name + 4, name + 4 + bytes.readUInt32LE(name)),
        1000 ** unit,
      );
    }
  } catch (error) {
    // The file is complete without this metadata, so a broken copy is ignored.
    if (!(error instanceof RangeError)) throw error;
  }
  return durations;
}
