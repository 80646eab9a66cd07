import { CholeskyDecomposition, EigenvalueDecomposition, Matrix as MlMatrix } from 'ml-matrix';
import type { Kernels } from './kernels.js';
import { type Matrix, precisionOf } from './matrix.js';
import { loadSimdProduct } from './simd-product.js';

/** Linear algebra that needs no native library: products in WebAssembly, and decompositions by ml-matrix. */
export function loadPortable(): Kernels {
  const products = { single: loadSimdProduct('single'), double: loadSimdProduct('double') };
  return {
    name: 'portable',
    threads: 1,

    product: (product) => products[precisionOf(product.c)](product),

    addGram(a, sum) {
      products.double({ a, b: a, c: sum, transposeA: true, transposeB: false, scale: 1, accumulate: true });
    },

    eigen(symmetric) {
      const result = new EigenvalueDecomposition(mirrored(symmetric), { assumeSymmetric: true });
      return {
        values: Float64Array.from(result.realEigenvalues),
        vectors: flatten(result.eigenvectorMatrix.transpose()),
      };
    },

    solve(a, b) {
      const cholesky = new CholeskyDecomposition(mirrored(a));
      if (!cholesky.isPositiveDefinite()) return undefined;
      return flatten(cholesky.solve(MlMatrix.from1DArray(b.rows, b.columns, b.data)));
    },
  };
}

/** Reads the lower triangle alone, as LAPACK does, since ml-matrix wants symmetry to the last bit. */
function mirrored({ rows: size, data }: Matrix): MlMatrix {
  const matrix = new MlMatrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) matrix.set(i, j, data[i * size + j]).set(j, i, data[i * size + j]);
  }
  return matrix;
}

function flatten(matrix: MlMatrix): Matrix {
  return { rows: matrix.rows, columns: matrix.columns, data: Float64Array.from(matrix.to1DArray()) };
}
