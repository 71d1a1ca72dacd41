import { readFile } from 'node:fs/promises';
import { fail } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import { withConnection } from '../../sql/database';
import { readRows } from '../../sql/from-duckdb';
import { quotePath } from '../duckdb-path';
import { DELTA_LOG, type Listing, type Part } from '../parts';
import { refuseDamaged } from '../source';
import { decodeEscapes } from './part-columns';

interface FileAction {
  path: string;
  partitionValues?: Record<string, string | null>;
  deletionVector?: unknown;
}

/** One line of the log, as Delta's PROTOCOL.md defines it. */
interface Action {
  add?: FileAction;
  remove?: FileAction;
  metaData?: {
    schemaString: string;
    partitionColumns: string[];
    configuration?: Record<string, string>;
  };
  protocol?: { minReaderVersion: number; readerFeatures?: string[] };
  sidecar?: unknown;
}

/** The latest version of a Delta table. */
export interface Snapshot {
  /** `type` is a name, or an object for lists, maps and structs. */
  fields: { name: string; type: unknown }[];
  partitionColumns: string[];
  files: (Part & Pick<FileAction, 'partitionValues'>)[];
}

const LOG_FILE = new RegExp(
  String.raw`^${DELTA_LOG}/(\d{20})\.(?:(json)|checkpoint(?:\.\d{10}\.(\d{10})|(\.[\da-f-]{36}))?\.(?:parquet|json))$`,
);
const MAX_READER_VERSION = 3;
/** These change nothing for a reader, or are refused below where a table really uses them. */
const KNOWN_FEATURES =
  /^(timestampNtz|vacuumProtocolCheck|deletionVectors|columnMapping|v2Checkpoint|variantType(-preview)?)$/;

function refuseFeature(feature: string): never {
  return fail(
    'unsupported-format',
    `The Delta table uses ${feature}, which Kindling cannot read. Export it as Parquet, and load that.`,
    { param: 'path' },
  );
}

function refuseIncomplete(fault: string): never {
  return fail('bad-file', `The Delta table is incomplete: ${fault}. Copy its whole folder again.`, {
    param: 'path',
  });
}

/** The newest whole checkpoint, if there is one, and then each later commit. */
function chooseLogFiles(parts: Part[]): string[] {
  const commits = new Map<number, string>();
  const checkpoints = new Map<string, string[]>();
  let start = { version: -1, paths: [] as string[] };
  for (const { name, path } of parts) {
    const [, digits, isCommit, count = 1, id] = LOG_FILE.exec(name) ?? [];
    if (digits === undefined) continue;
    if (isCommit) {
      commits.set(Number(digits), path);
      continue;
    }
    const key = [digits, count, id].join();
    const paths = [...(checkpoints.get(key) ?? []), path];
    checkpoints.set(key, paths);
    if (paths.length === Number(count) && Number(digits) > start.version)
      start = { version: Number(digits), paths };
  }
  const later = [...commits]
    .filter(([version]) => version > start.version)
    .sort(([a], [b]) => a - b);
  const gap = later.findIndex(([version], position) => version !== start.version + 1 + position);
  if (gap >= 0) refuseIncomplete(`its log lacks version ${start.version + 1 + gap}`);
  return [...start.paths, ...later.map(([, path]) => path)];
}

async function readActions(path: string, signal?: AbortSignal): Promise<Action[]> {
  try {
    const lines = path.endsWith('.json')
      ? (await readFile(path, 'utf8')).split('\n')
      : await withConnection('files', signal, async (connection) => {
          const from = `read_parquet(${quotePath(path)}, hive_partitioning = false)`;
          return (await readRows(connection, `SELECT to_json(line) FROM ${from} line`)).map(String);
        });
    return lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line));
  } catch (error) {
    return refuseDamaged('the log of a Delta table', error);
  }
}

function checkFeatures({ protocol, metaData }: Action, files: FileAction[]): void {
  const version = protocol?.minReaderVersion ?? 1;
  if (version > MAX_READER_VERSION) refuseFeature(`version ${version} of the protocol`);
  const unknown = protocol?.readerFeatures?.filter((feature) => !KNOWN_FEATURES.test(feature));
  if (unknown?.length) refuseFeature(`the feature ${formatNames(unknown)}`);
  if ((metaData?.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none')
    refuseFeature('column mapping');
  if (files.some(({ deletionVector }) => deletionVector)) refuseFeature('deletion vectors');
  if (/"(type|elementType|valueType)":\s*"variant"/.test(metaData?.schemaString ?? ''))
    refuseFeature('the variant type');
}

/** Replays the log. Only files in the listing can be named, so a log leads nowhere else. */
export async function readSnapshot({ parts }: Listing, signal?: AbortSignal): Promise<Snapshot> {
  const live = new Map<string, FileAction>();
  const latest: Action = {};
  for (const path of chooseLogFiles(parts)) {
    const actions = await readActions(path, signal);
    // Within a commit the order means nothing. A checkpoint's removals have already been applied.
    for (const { remove } of /\d{20}\.json$/.test(path) ? actions : [])
      if (remove) live.delete(decodeEscapes(remove.path));
    for (const { add, metaData, protocol, sidecar } of actions) {
      if (sidecar) refuseFeature('checkpoints with sidecar files');
      if (add) live.set(decodeEscapes(add.path), add);
      latest.metaData = metaData ?? latest.metaData;
      latest.protocol = protocol ?? latest.protocol;
    }
  }
  if (!latest.metaData) refuseIncomplete('its log does not describe the columns');
  checkFeatures(latest, [...live.values()]);
  const present = new Map(parts.map((part) => [part.name.normalize(), part]));
  const files = [...live].map(([name, { partitionValues }]) => {
    if (/^(\w+:|\/|\.\.\/)/.test(name))
      refuseFeature('files outside its folder, as a shallow clone does');
    const part = present.get(name.normalize()) ?? refuseIncomplete(`"${name}" is missing`);
    return { ...part, partitionValues };
  });
  try {
    const { schemaString, partitionColumns } = latest.metaData;
    return { fields: [...JSON.parse(schemaString).fields], partitionColumns, files };
  } catch (error) {
    return refuseDamaged('the log of a Delta table', error);
  }
}
