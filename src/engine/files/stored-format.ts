import { isRecord } from '../../shared/json';
import { fail } from '../../shared/problems';

type Stored = Record<string, unknown>;

export interface StoredFormat {
  /** What to call such a file in a message. */
  noun: string;
  /** The field that holds the format version. */
  field: string;
  /** The first takes format 1 to 2, and so on, so their count fixes the current version. */
  migrations: readonly ((stored: Stored) => Stored)[];
  deepestNesting: number;
}

export function currentVersion(format: StoredFormat): number {
  return format.migrations.length + 1;
}

function isTooDeep(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels < 0 || Object.values(value).some((item) => isTooDeep(item, levels - 1));
}

function parseJson(text: string, noun: string): unknown {
  const bare = text.replace(/^\uFEFF/, '');
  try {
    return JSON.parse(bare);
  } catch (error) {
    const cause = (error as Error).message.replace(
      / (in JSON )?at position (\d+).*/s,
      (_, __, position: string) => {
        return ` on line ${bare.slice(0, Number(position)).split('\n').length}`;
      },
    );
    return fail('damaged-file', `This ${noun} is not valid JSON: ${cause}.`);
  }
}

/** Parses a stored file and brings it up to the current version. */
export function migrateStored(text: string, format: StoredFormat): Stored {
  const { noun, field, migrations, deepestNesting } = format;
  const stored = parseJson(text, noun);
  const version = isRecord(stored) ? stored[field] : undefined;
  if (
    !isRecord(stored) ||
    typeof version !== 'number' ||
    !Number.isInteger(version) ||
    version < 1
  ) {
    fail('damaged-file', `This is not a Kindling ${noun}: it has no "${field}" format version.`);
  }
  const current = currentVersion(format);
  if (version > current) {
    fail(
      'newer-format',
      `This ${noun} has format version ${version}, and this Kindling reads up to version ${current}. Update Kindling to open it.`,
    );
  }
  if (isTooDeep(stored, deepestNesting))
    fail('damaged-file', `This ${noun} is nested more than ${deepestNesting} levels deep.`);
  const upgraded = migrations.slice(version - 1).reduce((older, migrate) => migrate(older), stored);
  return { ...upgraded, [field]: current };
}
