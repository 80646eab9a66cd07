import { evenlySpaced, groupBy } from '../../../base/collections.js';
import { defaultBackend } from '../../../math/linalg/backend.js';
import { type Matrix, nearlyEqual, stackRows, sumMatrices, takeRows } from '../../../math/matrix.js';
import { sumOf } from '../../../math/statistics.js';
import { curvesOf, type Ensemble, indexVectors, totalOfRate } from '../../../model/ensemble.js';
import { SUM_TOLERANCE } from '../../../model/totals.js';
import { parseFlow } from '../../../model/vector-names.js';

const DATES_COMPARED = 24;
const NEARLY = 0.2;

/**
 * The parts of each group's or field's rate that is a sum in every member: wells, or groups whose wells the prior lacks.
 * Summaries do not say which wells a group has, so the numbers must. Totals count as well as rates, since a well's
 * reported rate leaves out its downtime and a group's does not.
 */
export function findSums(prior: Ensemble): Map<string, string[]> {
  const positions = indexVectors(prior);
  const rates = prior.vectors.flatMap(({ name, kind }, rate) => {
    const [flow, total] = [kind === 'rate' && parseFlow(name), totalOfRate(prior, rate, positions)];
    if (!flow) return [];
    const forms = [total ?? rate, rate].map((vector) => curvesOf(prior, vector));
    // Wells come first, and a group before any that could hold it.
    return {
      ...flow,
      name,
      forms,
      order: flow.scope === 'G' ? sumOf(forms[0].data) : flow.scope === 'W' ? -Infinity : Infinity,
    };
  });

  const sums = new Map<string, string[]>();
  // Wells that are dry in every member add up to anything dry. The group's other streams tell whether it has them.
  const ownersIn = new Map<string, Set<string>>();
  const ownerOf = ({ scope, owner, stream }: (typeof rates)[number]): string => scope + owner + stream[1];
  for (const alike of groupBy(rates, ({ stream }) => stream).values()) {
    const parts: typeof rates = [];
    for (const whole of alike.sort((a, b) => a.order - b.order || 0)) {
      const partsIn = (form: number): typeof rates | undefined => {
        const addsUp = (some: typeof rates): boolean =>
          some.length > 0 &&
          nearlyEqual(sumMatrices(some.map(({ forms }) => forms[form])), whole.forms[form], SUM_TOLERANCE);
        const wells = parts.filter(({ scope }) => scope === 'W');
        const known = parts.filter((part) => ownersIn.get(ownerOf(whole))?.has(ownerOf(part)));
        const usual = (whole.scope === 'G' ? [known, wells] : [wells]).find(addsUp);
        if (usual) return usual;
        const weights = weightsOf(
          parts.map(({ forms }) => forms[form]),
          whole.forms[form],
        );
        return [parts.filter((_, k) => weights[k] > 0.5)].find(addsUp);
      };
      const found =
        whole.scope === 'W' || parts.length === 0
          ? undefined
          : (partsIn(0) ?? partsIn(1) ?? (whole.scope === 'F' ? nearlyAll(parts, whole) : undefined));
      if (found && !ownersIn.has(ownerOf(whole))) ownersIn.set(ownerOf(whole), new Set(found.map(ownerOf)));
      if (found)
        sums.set(
          whole.name,
          found.map(({ name }) => name),
        );
      else parts.push(whole);
    }
  }
  return sums;
}

/** The wells, if they give the field's rate but for what snapshots miss of a period's mean. */
function nearlyAll<Rate extends { scope: string; forms: Matrix[] }>(
  parts: readonly Rate[],
  field: Rate,
): Rate[] | undefined {
  const wells = parts.filter(({ scope }) => scope === 'W');
  if (wells.length === 0) return undefined;
  const [sum, { data }] = [sumMatrices(wells.map(({ forms }) => forms[1])), field.forms[1]];
  return sumOf(data.map((rate, i) => Math.abs(rate - sum.data[i]))) <= NEARLY * sumOf(data)
    ? wells
    : undefined;
}

/** The least-squares weights with which some curves add up to another. */
function weightsOf(parts: readonly Matrix[], whole: Matrix): Float64Array {
  const backend = defaultBackend();
  const dates = evenlySpaced(0, whole.rows - 1, DATES_COMPARED);
  const [samples, target] = [parts, [whole]].map((some) =>
    stackRows(some.map((curves) => takeRows(curves, dates).data)),
  );
  const gram = backend.multiply(samples, samples, { transposeB: true });
  // Wells that never flow, or flow alike, would make it singular.
  for (let k = 0; k < gram.rows; k++)
    gram.data[k * (gram.rows + 1)] = gram.data[k * (gram.rows + 1)] * (1 + 1e-9) || 1;
  return backend.solve(gram, backend.multiply(samples, target, { transposeB: true })).data;
}
