import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { isoDate } from '../../../../core/base/time.js';
import { autoForecast } from '../../../../core/forecast/auto/auto.js';
import { fit, usedObservations, withModel } from '../../../../core/forecast/auto/fit/fit.js';
import { median, quantilesOf, sumOf } from '../../../../core/math/statistics.js';
import { AUTO, range } from '../../../support/cases.js';
import { curves } from '../../../support/ensembles.js';
import { type FieldShape, fieldShape, generatedCase, nameOf, ownersOf } from './generated-field.js';
import { at } from './support.js';

const RUNS = { seed: Number(process.env.FIELD_SEED ?? 23), numRuns: Number(process.env.FIELD_RUNS ?? 40) };

// Each field is forecast once for all properties. A failure shows its shape whole, as shrinking one takes minutes.
let fields: [ReturnType<typeof forecastField>, FieldShape][];
beforeAll(() => {
  fields = fc.sample(fieldShape, RUNS).map((shape) => [forecastField(shape), shape]);
});

function forEachField(check: (field: ReturnType<typeof forecastField>, shape: FieldShape) => void) {
  for (const [field, shape] of fields) {
    try {
      check(field, shape);
    } catch (error) {
      throw new Error(`${String(error)} in ${JSON.stringify(shape)}`, { cause: error });
    }
  }
}

function forecastField(shape: FieldShape) {
  const forecastCase = generatedCase(shape);
  const fitted = fit(forecastCase, AUTO);
  return { ...forecastCase, ...fitted, ...autoForecast(fitted, 1) };
}

test('every value is finite, no rate is negative and no total falls', () => {
  forEachField(({ posterior, discrepancy }) => {
    expect(posterior.values.data.every((value) => value >= 0 && value < Infinity)).toBe(true);
    expect(JSON.stringify(discrepancy)).not.toContain('null');
    const totals = posterior.vectors
      .filter(({ kind }) => kind === 'total')
      .flatMap(({ name }) => curves(posterior, name));
    expect(
      totals.every((curve) => curve.every((value, t) => t === 0 || value >= curve[t - 1] * (1 - 1e-12))),
    ).toBe(true);
  });
});

test('wells add up to their groups and to the field', () => {
  forEachField(({ prior, posterior }, shape) => {
    for (const [owner, wells] of Object.entries(ownersOf(shape)).filter(([name]) => name[0] !== 'W')) {
      for (const keyword of shape.streams.flatMap((stream) => [`${stream}R`, `${stream}T`])) {
        for (const t of [0, shape.history - 1, shape.history, 29]) {
          const factor = keyword.endsWith('R') ? shape.regularity : 1;
          // Members that lack a fluid do not show its regularity.
          const lacks = (stream: string) => !at(prior, nameOf(owner, `${stream}R`), t).some(Boolean);
          if (factor !== 1 && shape.streams.some(lacks)) continue;
          const parts = wells.map((k) => at(posterior, `W${keyword}:P${k}`, t));
          const gaps = at(posterior, nameOf(owner, keyword), t).map(
            (whole, j) => Math.abs(whole - factor * sumOf(parts.map((part) => part[j]))) / (whole + 1),
          );
          expect(Math.max(...gaps), `${nameOf(owner, keyword)} at ${t}`).toBeLessThan(1e-6);
        }
      }
    }
  });
});

test('a total grows where its rate flows, though no member has that fluid', () => {
  forEachField(({ posterior }, { streams }) => {
    for (const stream of streams) {
      const [rates, totals] = ['R', 'T'].map((measure) => at(posterior, `W${stream}${measure}:P0`, 0));
      expect(rates.every((rate, j) => rate < 1e-6 || totals[j] > rate)).toBe(true);
    }
  });
});

test('a well that flows is forecast near its last rates, and never at zero', () => {
  forEachField(({ posterior, observations, model }, shape) => {
    for (const k of shape.scopes.includes('W') ? range(shape.wells.length) : []) {
      const vector = `W${shape.streams[0]}R:P${k}`;
      const recent = usedObservations(observations, model)
        .filter((one) => one.vector === vector)
        .slice(-3);
      if (recent.length < 3 || recent.some(({ value, error }) => value < 5 * error)) continue;
      const rates = recent.map(({ value, uptime = 1 }) => value / uptime);
      const next = at(posterior, vector, shape.history);
      expect(median(next)).toBeGreaterThan(Math.min(...rates) / 3);
      expect(quantilesOf(next).q10).toBeLessThan(3 * Math.max(...rates));
    }
  });
});

test('each reading that shows flow is in a series, is a dip of its well, or is listed', () => {
  forEachField(({ prior, observations, model, evidence }) => {
    const listed = new Set(
      [...model.outliers, ...model.whileShut].map(({ vector, date }) => `${vector} ${date}`),
    );
    const lost = observations.filter(({ vector, date, value, error }) => {
      const t = prior.dates.indexOf(date);
      if (value < 5 * error || listed.has(`${vector} ${isoDate(date)}`)) return false;
      const isInSeries = evidence.series.some(({ vectors, points }) =>
        points.some(({ weights }) =>
          vectors.some((name, k) => name === vector && weights[k].weights[t - weights[k].first] > 0),
        ),
      );
      const readings = model.operation.wells[evidence.layout.wellOfFlow.get(vector)!.key]?.readings;
      return (
        !isInSeries && !readings?.some((reading) => reading.date === date && reading.kind === 'partly down')
      );
    });
    expect(lost.map(({ vector, date }) => `${vector} ${prior.dates.indexOf(date)}`).join()).toBe('');
  });
});

test('a model that has been stored gives the same forecast', () => {
  for (const [{ model, posterior, prior, observations, wells }] of fields.slice(0, 15)) {
    const stored = withModel({ prior, observations, wells }, JSON.parse(JSON.stringify(model)));
    expect(autoForecast(stored, 1).posterior.values.data).toEqual(posterior.values.data);
  }
});
