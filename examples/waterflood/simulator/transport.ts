import type { Flows } from './pressure.js';
import { cellOf, cellPoreVolume, type Fluids, fractionalFlow, type Reservoir } from './reservoir.js';

/**
 * Moves water along fixed flows for some days, by explicit upstream steps, and updates the saturation.
 * Returns the volume of water that each well put into the reservoir: negative for a producer.
 */
export function moveWater(
  reservoir: Reservoir,
  saturation: Float64Array,
  flows: Flows,
  days: number,
): number[] {
  const { grid, fluids, wells } = reservoir;
  const poreVolume = cellPoreVolume(reservoir);
  // Steps are stable while no wave crosses more than one cell.
  const steps = Math.ceil((days * largestThroughput(reservoir, flows) * fastestWave(fluids)) / poreVolume);
  const step = days / steps;
  const share = new Float64Array(saturation.length);
  const water = wells.map(() => 0);

  for (let n = 0; n < steps; n++) {
    for (let cell = 0; cell < share.length; cell++) share[cell] = fractionalFlow(fluids, saturation[cell]);
    crossFaces(saturation, share, flows.east, 1, step / poreVolume);
    crossFaces(saturation, share, flows.north, grid.nx, step / poreVolume);
    wells.forEach((well, w) => {
      const cell = cellOf(well, grid);
      const volume = step * flows.wells[w] * (well.role === 'injector' ? 1 : share[cell]);
      saturation[cell] += volume / poreVolume;
      water[w] += volume;
    });
  }
  return water;
}

/** What flows between a cell and the one `stride` further holds the upstream cell's share of water. */
function crossFaces(
  saturation: Float64Array,
  share: Float64Array,
  flow: Float64Array,
  stride: number,
  daysPerVolume: number,
): void {
  for (let cell = 0; cell + stride < flow.length; cell++) {
    const moved = daysPerVolume * flow[cell] * share[flow[cell] > 0 ? cell : cell + stride];
    saturation[cell] -= moved;
    saturation[cell + stride] += moved;
  }
}

/** The highest rate at which fluid passes through any cell: half of all that crosses its faces and wells. */
function largestThroughput({ grid, wells }: Reservoir, flows: Flows): number {
  const crossing = new Float64Array(flows.east.length + grid.nx);
  for (let cell = 0; cell < flows.east.length; cell++) {
    const east = Math.abs(flows.east[cell]);
    const north = Math.abs(flows.north[cell]);
    crossing[cell] += east + north;
    crossing[cell + 1] += east;
    crossing[cell + grid.nx] += north;
  }
  wells.forEach((well, w) => (crossing[cellOf(well, grid)] += Math.abs(flows.wells[w])));
  return crossing.reduce((most, rate) => Math.max(most, rate)) / 2;
}

/** The steepest slope of the fractional flow, with a margin for sampling it. */
function fastestWave(fluids: Fluids): number {
  const samples = 50;
  const gap = (1 - fluids.connateWater - fluids.residualOil) / samples;
  const at = (n: number): number => fractionalFlow(fluids, fluids.connateWater + n * gap);
  return 1.05 * Math.max(...Array.from({ length: samples }, (_, n) => (at(n + 1) - at(n)) / gap));
}
