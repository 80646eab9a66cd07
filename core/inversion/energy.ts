/**
 * The paper's energy rule: how many singular values it takes to reach the share `energy` of their plain sum.
 *
 * @param squares The squared singular values of some anomalies, from the largest: a Gram matrix's eigenvalues.
 */
export function rankFor(squares: Float64Array, members: number, energy: number): number {
  const values = squares.subarray(0, members - 1).map((square) => Math.sqrt(Math.max(square, 0)));
  const wanted = energy * values.reduce((sum, value) => sum + value, 0);
  let rank = 0;
  for (let sum = 0; rank < values.length && sum < wanted; rank++) sum += values[rank];
  return rank;
}
