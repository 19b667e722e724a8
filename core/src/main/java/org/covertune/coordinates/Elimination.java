package org.covertune.coordinates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.problem.LinearRow;

/**
 * Solves each equality for one variable, so that the others span a region with an interior. An
 * equality is two opposite rows with next to no room between them.
 */
final class Elimination {
  /** As a share of a row's change across the box: less room is none, and less is no coefficient. */
  private static final double NEGLIGIBLE = 1e-8;

  /** Rows whose unit normals are closer than this are parallel. */
  private static final double PARALLEL = 1e-13;

  private final double[] widths;

  /** For each variable that is solved for: the others' coefficients, and last a constant. */
  private final Map<Integer, double[]> formulas = new LinkedHashMap<>();

  private final List<LinearRow> inequalities;

  /**
   * Finds the equalities among the rows.
   *
   * @param widths of the variables, with 0 for a fixed one
   * @param inside a point that meets the rows
   */
  Elimination(List<LinearRow> rows, double[] widths, double[] inside) {
    this.widths = widths;
    inequalities = new ArrayList<>(rows);
    List<double[]> forms = rows.stream().map(this::normalized).toList();
    for (int r = 0; r < rows.size(); r++) {
      for (int s = 0; s < r; s++) {
        double[] sum = Vectors.plus(forms.get(r), 1, forms.get(s));
        if (span(sum) < PARALLEL && isNoRoom(value(sum, inside), forms.get(r), inside)) {
          solve(substituted(Vectors.plus(forms.get(r), -0.5, sum)));
          inequalities.removeAll(List.of(rows.get(r), rows.get(s)));
        }
      }
    }
  }

  boolean isEmpty() {
    return formulas.isEmpty();
  }

  boolean solvesFor(int variable) {
    return formulas.containsKey(variable);
  }

  /** Sets the variables that are solved for, in place. */
  void complete(double[] x) {
    formulas.forEach((i, formula) -> x[i] = value(formula, x));
  }

  /** The other rows, and the bounds of the variables that are solved for, without those. */
  List<LinearRow> rows(double[] lower, double[] upper) {
    List<double[]> forms = new ArrayList<>();
    inequalities.forEach(row -> forms.add(form(row)));
    for (int i : formulas.keySet()) {
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] bound = new double[widths.length + 1];
        bound[i] = sign;
        bound[widths.length] = sign > 0 ? -upper[i] : lower[i];
        forms.add(bound);
      }
    }
    List<LinearRow> rows = new ArrayList<>();
    for (double[] form : forms) {
      double[] rest = substituted(form);
      // A row that has become constant holds, as the domain is not empty.
      if (span(rest) > PARALLEL * span(form)) {
        rows.add(new LinearRow(Arrays.copyOf(rest, widths.length), -rest[widths.length]));
      }
    }
    return rows;
  }

  /** Also where the box is so small that a row's rounding takes up the room. */
  private static boolean isNoRoom(double room, double[] form, double[] inside) {
    double size =
        IntStream.range(0, inside.length).mapToDouble(i -> Math.abs(form[i] * inside[i])).sum();
    return Math.abs(room) < Math.max(NEGLIGIBLE, PARALLEL * size);
  }

  /** Takes the variable that moves the equality most, unless the earlier ones imply it. */
  private void solve(double[] equality) {
    if (span(equality) < NEGLIGIBLE) {
      return;
    }
    int pivot = 0;
    for (int i = 1; i < widths.length; i++) {
      if (Math.abs(equality[i]) * widths[i] >= Math.abs(equality[pivot]) * widths[pivot]) {
        pivot = i;
      }
    }
    double[] formula = Vectors.scaled(-1 / equality[pivot], equality);
    formula[pivot] = 0;
    formulas.put(pivot, formula);
    formulas.replaceAll((i, earlier) -> substituted(earlier));
  }

  private double[] substituted(double[] form) {
    double[] rest = form.clone();
    formulas.forEach(
        (i, formula) -> {
          Vectors.addTo(rest, rest[i], formula);
          rest[i] = 0;
        });
    return rest;
  }

  /** The coefficients and then the constant of what is at most 0. */
  private double[] form(LinearRow row) {
    double[] form = Arrays.copyOf(row.coefficients(), widths.length + 1);
    form[widths.length] = -row.upper();
    return form;
  }

  private static double value(double[] form, double[] x) {
    return Vectors.dot(x, form) + form[x.length];
  }

  private double[] normalized(LinearRow row) {
    return Vectors.scaled(1 / span(form(row)), form(row));
  }

  private double span(double[] form) {
    return Math.sqrt(
        IntStream.range(0, widths.length)
            .mapToDouble(i -> form[i] * widths[i] * form[i] * widths[i])
            .sum());
  }
}
