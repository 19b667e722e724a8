package org.covertune.cli;

import static org.covertune.cli.Figures.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.train.Front;
import org.covertune.train.Validation;
import org.covertune.train.search.front.Pareto;
import org.covertune.train.store.RunFiles;

/** A front as a table. */
final class FrontSummary {
  private FrontSummary() {}

  static List<String> table(Front front, boolean hasFiles) {
    Validation any = front.best().validation();
    List<String> header = new ArrayList<>(List.of(any.costName().orElseThrow(), "Return"));
    any.assessments().forEach(each -> header.add(each.constraint().name()));
    header.add(hasFiles ? "Policy" : "");
    List<List<String>> rows = new ArrayList<>(List.of(header));
    for (Front.Point point : front.points()) {
      Validation validation = point.validation();
      List<String> row = new ArrayList<>();
      row.add(estimate(point.cost(), validation.costStandardError()));
      row.add(estimate(validation.meanReturn(), validation.standardError()));
      validation.assessments().forEach(each -> row.add(ConstraintSummary.word(each.verdict())));
      int failed = validation.failedEpisodes();
      row.add(
          (hasFiles ? RunFiles.frontPolicy(rows.size() - 1) : "")
              + (failed == 0 ? "" : " (" + failed + " episodes failed)"));
      point
          .policy()
          .params()
          .ifPresent(
              params ->
                  row.set(
                      row.size() - 1,
                      (row.get(row.size() - 1) + " " + TrainingSummary.text(params)).strip()));
      rows.add(row);
    }
    List<String> lines = new ArrayList<>(aligned(rows));
    lines.add(
        "  Each row is a mean with its standard error, on " + TrainingSummary.seeds(any) + ".");
    return lines;
  }

  static List<String> warnings(Front front) {
    return front.points().size() >= Pareto.LEAST
        ? List.of()
        : List.of(
            "The front has fewer than %s policies, as the episodes were few or few policies kept the constraints. Raise --episodes."
                .formatted(Pareto.LEAST));
  }

  private static List<String> aligned(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(c -> rows.stream().mapToInt(row -> row.get(c).length()).max().orElseThrow())
            .toArray();
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(c -> row.get(c) + " ".repeat(widths[c] - row.get(c).length()))
                    .collect(Collectors.joining("   ", "  ", ""))
                    .stripTrailing())
        .toList();
  }
}
