import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { partialName } from '../atomic.js';
import { takeColumns } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import { InputError, listSome, type Warning } from '../problems.js';
import { writeSummary } from '../summary/write-summary.js';

/** ResInsight keeps an ESMRY beside each summary that it opens. */
const OWN_FILES = 'realization-*/iter-0/POSTERIOR-*.{SMSPEC,UNSMRY,ESMRY}';

/** Writes a summary for each member in ERT's layout. An earlier export is replaced whole, so no member is stale. */
export function exportSummaries(folder: string, ensemble: Ensemble): Warning[] {
  refuseToOverwrite(folder);
  const { members, dates, vectors } = ensemble;
  const partial = partialName(folder);
  try {
    const [unnamed] = members.map((member, column) => {
      const values = {
        rows: vectors.length,
        columns: dates.length,
        data: takeColumns(ensemble.values, [column]).data,
      };
      return writeSummary(join(partial, `realization-${member}/iter-0/POSTERIOR-${member}`), {
        ...ensemble,
        values,
      });
    });
    if (unnamed.length === vectors.length) {
      throw new InputError(`A summary cannot name ${listSome(unnamed)}. Export with --format csv.`);
    }
    rmSync(folder, { recursive: true, force: true });
    renameSync(partial, folder);
    const message = `Left out, because a summary cannot name them: ${listSome(unnamed)}. --format csv has them all.`;
    return unnamed.length > 0 ? [{ code: 'vectors-unnamed', message }] : [];
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

function refuseToOverwrite(folder: string): void {
  if (!existsSync(folder)) return;
  const foreign = statSync(folder).isDirectory()
    ? globSync('**', { cwd: folder, dot: true, ignore: OWN_FILES })
    : [folder];
  if (foreign.length === 0) return;
  const message = `An export would replace ${listSome(foreign, 3)}, which no export wrote. Move that, or choose another folder with --out.`;
  throw new InputError({ file: folder, message });
}
