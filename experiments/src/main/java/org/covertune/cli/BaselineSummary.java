package org.covertune.cli;

import static org.covertune.cli.Figures.estimate;
import static org.covertune.cli.Figures.number;
import static org.covertune.cli.Figures.row;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.train.Baseline;
import org.covertune.train.TrainingResult;
import org.covertune.train.Validation;

/** What a summary says of the policy that a run was given, or of doing nothing. */
final class BaselineSummary {
  private BaselineSummary() {}

  static List<String> of(TrainingResult result) {
    List<String> texts = new ArrayList<>();
    result.startValidation().map(BaselineSummary::score).ifPresent(texts::add);
    result.baseline().map(BaselineSummary::comparison).ifPresent(texts::add);
    String label = result.baseline().map(BaselineSummary::label).orElse("Start");
    return IntStream.range(0, texts.size())
        .mapToObj(i -> row(i == 0 ? label : "", texts.get(i)))
        .toList();
  }

  static String label(Baseline baseline) {
    return baseline.isGiven() ? "Start" : "Zero action";
  }

  private static String score(Validation start) {
    return estimate(start.meanReturn(), start.standardError())
        + " on the same seeds"
        + start.assessments().stream()
            .map(each -> "; " + each.constraint() + ": " + ConstraintSummary.word(each.verdict()))
            .collect(Collectors.joining());
  }

  static String comparison(Baseline baseline) {
    String kept = baseline.isReturned() ? "It is returned, as no policy has beaten it. " : "";
    if (baseline.sharedSeeds() == 0) {
      return kept.isEmpty() ? "No shared seed has compared it with another." : kept.strip();
    }
    return kept
        + "On %s it had %s, and %s %s."
            .formatted(
                baseline.sharedSeeds() == 1
                    ? "1 shared training seed"
                    : baseline.sharedSeeds() + " shared training seeds",
                side(baseline.meanReturn(), baseline.breaksALimit()),
                baseline.isReturned() ? "the search's best" : "its challenger",
                side(baseline.challengerReturn(), baseline.challengerBreaksALimit()));
  }

  private static String side(double meanReturn, boolean breaksALimit) {
    return number(meanReturn) + (breaksALimit ? " (beyond a limit)" : "");
  }
}
