package dev.soar.model.internal;

import java.util.Arrays;

/**
 * Symmetric matrices, kept as the rows of their lower triangles. As in {@link Vectors}, the order
 * of operations is fixed. Rows where a vector is 0 are skipped, so a vector's sparse part should
 * come last, where the rows are longest.
 */
public final class Triangles {
  /** The rows that are multiplied in one pass, so that their additions overlap in the processor. */
  private static final int BLOCK = 4;

  private Triangles() {}

  public static double[][] zeros(int size) {
    double[][] rows = new double[size][];
    Arrays.setAll(rows, row -> new double[row + 1]);
    return rows;
  }

  public static double[][] copy(double[][] matrix) {
    return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
  }

  /** xᵀMx. The vector may be longer than the matrix, here and below. */
  public static double quadratic(double[][] matrix, double[] vector) {
    double[] upper = upperProducts(matrix, vector);
    double sum = 2 * Vectors.dot(upper, vector);
    for (int row = 0; row < matrix.length; row++) {
      sum += vector[row] * vector[row] * matrix[row][row];
    }
    return sum;
  }

  /** Mx. */
  public static double[] times(double[][] matrix, double[] vector) {
    double[] product = lowerProducts(matrix, vector);
    Vectors.addScaled(product, 1, upperProducts(matrix, vector));
    return product;
  }

  /** Adds a multiple of xxᵀ. */
  public static void addOuter(double[][] matrix, double factor, double[] vector) {
    for (int row = 0; row < matrix.length; row++) {
      Vectors.addScaled(matrix[row], factor * vector[row], vector);
    }
  }

  /**
   * Inverts a positive definite matrix in place by the sweep operator, and returns false if it is
   * not one.
   */
  public static boolean invert(double[][] matrix) {
    return !Double.isNaN(invertForLogDeterminant(matrix));
  }

  /** The same, but returns the logarithm of the determinant that it had, or else NaN. */
  public static double invertForLogDeterminant(double[][] matrix) {
    double logDeterminant = 0;
    double[] column = new double[matrix.length];
    for (int pivot = 0; pivot < matrix.length; pivot++) {
      for (int row = 0; row < matrix.length; row++) {
        column[row] = matrix[Math.max(row, pivot)][Math.min(row, pivot)];
      }
      if (!(column[pivot] > 0)) {
        return Double.NaN;
      }
      logDeterminant += PortableMath.log(column[pivot]);
      double inverse = 1 / column[pivot];
      addOuter(matrix, -inverse, column);
      for (int row = 0; row < matrix.length; row++) {
        matrix[Math.max(row, pivot)][Math.min(row, pivot)] =
            row == pivot ? -inverse : column[row] * inverse;
      }
    }
    Arrays.stream(matrix).forEach(row -> Vectors.scale(row, -1));
    return logDeterminant;
  }

  /**
   * The vector's product with the part above the diagonal. It is a sum of rows, which the compiler
   * can give to vector instructions, as it cannot a sum along one row.
   */
  private static double[] upperProducts(double[][] matrix, double[] vector) {
    int[] rows = new int[matrix.length];
    int count = 0;
    for (int row = 0; row < matrix.length; row++) {
      rows[count] = row;
      count += vector[row] != 0 ? 1 : 0;
    }
    double[] products = new double[matrix.length];
    int at = 0;
    for (; at < count % BLOCK; at++) {
      Vectors.addScaled(products, vector[rows[at]], matrix[rows[at]], rows[at]);
    }
    for (; at < count; at += BLOCK) {
      double[] first = matrix[rows[at]];
      double[] second = matrix[rows[at + 1]];
      double[] third = matrix[rows[at + 2]];
      double[] fourth = matrix[rows[at + 3]];
      double ofFirst = vector[rows[at]];
      double ofSecond = vector[rows[at + 1]];
      double ofThird = vector[rows[at + 2]];
      double ofFourth = vector[rows[at + 3]];
      int shared = rows[at];
      for (int column = 0; column < shared; column++) {
        products[column] +=
            (ofFirst * first[column] + ofSecond * second[column])
                + (ofThird * third[column] + ofFourth * fourth[column]);
      }
      for (int later = at + 1; later < at + BLOCK; later++) {
        double[] row = matrix[rows[later]];
        double factor = vector[rows[later]];
        for (int column = shared; column < rows[later]; column++) {
          products[column] += factor * row[column];
        }
      }
    }
    return products;
  }

  /** The vector's product with each row. */
  private static double[] lowerProducts(double[][] matrix, double[] vector) {
    double[] products = new double[matrix.length];
    int at = 0;
    for (; at < matrix.length % BLOCK; at++) {
      products[at] = Vectors.dot(matrix[at], vector);
    }
    for (; at < matrix.length; at += BLOCK) {
      double[] first = matrix[at];
      double[] second = matrix[at + 1];
      double[] third = matrix[at + 2];
      double[] fourth = matrix[at + 3];
      double ofFirst = 0;
      double ofSecond = 0;
      double ofThird = 0;
      double ofFourth = 0;
      for (int column = 0; column < first.length; column++) {
        double element = vector[column];
        ofFirst += first[column] * element;
        ofSecond += second[column] * element;
        ofThird += third[column] * element;
        ofFourth += fourth[column] * element;
      }
      products[at] = ofFirst;
      products[at + 1] = ofSecond + tail(second, vector, first.length);
      products[at + 2] = ofThird + tail(third, vector, first.length);
      products[at + 3] = ofFourth + tail(fourth, vector, first.length);
    }
    return products;
  }

  private static double tail(double[] row, double[] vector, int from) {
    double sum = 0;
    for (int column = from; column < row.length; column++) {
      sum += row[column] * vector[column];
    }
    return sum;
  }
}
