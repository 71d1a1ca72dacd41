import { LIMITS } from '../../shared/limits';
import { fail } from '../../shared/problems';
import { pluralize } from '../../shared/wording';

const formatGigabytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toFixed(1))} GB`;
const REMEDY = 'Share the pipeline and its data separately.';

/** The same limits hold for packing and unpacking, so whatever is written can be opened. */
export function refuseOversize(files: number, bytes: number): void {
  if (files > LIMITS.archiveEntries) {
    const limit = pluralize(LIMITS.archiveEntries, 'file');
    fail('too-large', `An archive may hold ${limit}, and this one has ${files}. ${REMEDY}`);
  }
  if (bytes > LIMITS.archiveBytes) {
    const limit = formatGigabytes(LIMITS.archiveBytes);
    fail(
      'too-large',
      `An archive may hold ${limit}, and this has ${formatGigabytes(bytes)}. ${REMEDY}`,
    );
  }
}
