package org.covertune.cli;

import static org.covertune.cli.Figures.beside;
import static org.covertune.cli.Figures.number;
import static org.covertune.cli.Figures.row;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.train.Assessment;
import org.covertune.train.ConstraintHistory;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.Validation;
import org.covertune.train.Verdict;

/** What a summary says of one constraint. */
final class ConstraintSummary {
  private ConstraintSummary() {}

  static String word(Verdict verdict) {
    return verdict == Verdict.MET ? "met" : verdict.name();
  }

  /** The verdict, its bound, and how the episodes lie against the limit. */
  static List<String> of(Validation validation, int index) {
    Assessment assessment = validation.assessments().get(index);
    Validation.Check check = validation.constraints().get(index);
    EpisodeConstraint constraint = assessment.constraint();
    String mean = beside(check.mean(), constraint.limit()) + Figures.error(check.standardError());
    List<String> lines = new ArrayList<>();
    lines.add(row("Constraint", constraint + ": " + word(assessment.verdict()) + ", mean " + mean));
    if (!Double.isNaN(assessment.bound())) {
      lines.add(row("", "With 95% confidence, " + bound(assessment) + "."));
    }
    lines.add(row("", spread(assessment)));
    assessment.worseElsewhere().stream()
        .filter(value -> assessment.verdict() == Verdict.UNCLEAR && constraint.excess(value) > 0)
        .mapToObj(value -> beside(value, constraint.limit()))
        .forEach(
            value ->
                lines.add(
                    row(
                        "",
                        "Another episode of this policy, or of one like it, gave %s. The bound allows for that."
                            .formatted(value))));
    if (assessment.verdict() == Verdict.UNCLEAR) {
      lines.add(row("", remedy(assessment, validation)));
    }
    return lines;
  }

  static String broken(ConstraintHistory history) {
    return "%s of %s training episodes broke it.".formatted(history.broken(), history.episodes())
        + (history.episodes() == 0
            ? ""
            : " The worst gave " + beside(history.worst(), history.constraint().limit()) + ".");
  }

  /** For a limit that no policy kept. */
  static String closest(ConstraintHistory history) {
    EpisodeConstraint constraint = history.constraint();
    return "For '%s', the %s that a policy gave in training was %s, in %s, which luck may flatter."
        .formatted(
            constraint,
            isUpper(constraint) ? "least" : "most",
            beside(history.best(), constraint.limit()),
            history.bestEpisodes() == 1 ? "one episode" : history.bestEpisodes() + " episodes");
  }

  private static String bound(Assessment assessment) {
    EpisodeConstraint constraint = assessment.constraint();
    if (constraint.share().isPresent()) {
      String percent = beside(100 * assessment.bound(), 100 * constraint.share().getAsDouble());
      return "at least " + percent + "% of all episodes keep it";
    }
    return "the mean is at %s %s, if no episode is far worse than those seen"
        .formatted(
            isUpper(constraint) ? "most" : "least", beside(assessment.bound(), constraint.limit()));
  }

  private static String spread(Assessment assessment) {
    double[] all = assessment.values();
    double[] sorted = Arrays.stream(all).filter(Double::isFinite).sorted().toArray();
    String kept =
        "%s of %s episodes kept it"
            .formatted(Math.round(assessment.share() * all.length), all.length);
    double limit = assessment.constraint().limit();
    return sorted.length == 0
        ? kept + "."
        : "%s: least %s, median %s, greatest %s."
            .formatted(
                kept,
                beside(sorted[0], limit),
                number((sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2),
                beside(sorted[sorted.length - 1], limit));
  }

  private static String remedy(Assessment assessment, Validation validation) {
    if (assessment.episodesToSettle().isPresent()) {
      return "About %s validation episodes would likely settle it."
          .formatted(assessment.episodesToSettle().getAsInt());
    } else if (validation.episodes() == 1) {
      return "One episode says nothing of the spread. Validate on more.";
    } else if (assessment.constraint().share().isPresent()) {
      return "It is so near its limit that a million episodes might not settle it. Loosen the limit, or its share.";
    } else if (validation.failedEpisodes() > 0 || assessment.hasFailedElsewhere()) {
      return "A mean cannot be confirmed while episodes fail, here or in an earlier validation.";
    }
    int percent = (int) (100 * assessment.shareBound());
    return assessment.share() < 1
        ? "It is so near its limit that a million episodes might not settle it. Loosen the limit."
        : "A mean with no room cannot be confirmed, but a share can: at least %s%% of all episodes keep it. To have that as the verdict, end the constraint with 'in %s%% of episodes'."
            .formatted(number(100 * assessment.shareBound()), percent);
  }

  private static boolean isUpper(EpisodeConstraint constraint) {
    return constraint.relation().equals("<=");
  }
}
