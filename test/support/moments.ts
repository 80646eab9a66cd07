export const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

export const covariance = (a: number[], b: number[]) =>
  mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);
