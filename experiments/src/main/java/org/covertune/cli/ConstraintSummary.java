package org.covertune.cli;

import static org.covertune.cli.Figures.beside;
import static org.covertune.cli.Figures.number;
import static org.covertune.cli.Figures.row;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.train.ConstraintHistory;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.Evidence;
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
    Evidence evidence = validation.evidence().get(index);
    Validation.Check check = validation.constraints().get(index);
    EpisodeConstraint constraint = evidence.constraint();
    String mean = beside(check.mean(), constraint.limit()) + Figures.error(check.standardError());
    List<String> lines = new ArrayList<>();
    lines.add(row("Constraint", constraint + ": " + word(evidence.verdict()) + ", mean " + mean));
    if (!Double.isNaN(evidence.bound())) {
      lines.add(row("", "With 95% confidence, " + bound(evidence) + "."));
    }
    lines.add(row("", spread(evidence)));
    if (evidence.verdict() == Verdict.UNCLEAR) {
      lines.add(row("", remedy(evidence, validation)));
    }
    return lines;
  }

  static String broken(ConstraintHistory history) {
    return "%s of %s training episodes broke it.".formatted(history.broken(), history.episodes());
  }

  /** For a limit that no policy kept. */
  static String closest(ConstraintHistory history) {
    EpisodeConstraint constraint = history.constraint();
    return "For '%s', the %s that a policy gave in training was %s, in %s."
        .formatted(
            constraint,
            isUpper(constraint) ? "least" : "most",
            beside(history.best(), constraint.limit()),
            history.bestEpisodes() == 1 ? "one episode" : history.bestEpisodes() + " episodes");
  }

  private static String bound(Evidence evidence) {
    EpisodeConstraint constraint = evidence.constraint();
    if (constraint.share().isPresent()) {
      String percent = beside(100 * evidence.bound(), 100 * constraint.share().getAsDouble());
      return "at least " + percent + "% of all episodes keep it";
    }
    return "the mean is at %s %s, if no episode is far worse than these"
        .formatted(
            isUpper(constraint) ? "most" : "least", beside(evidence.bound(), constraint.limit()));
  }

  private static String spread(Evidence evidence) {
    double[] all = evidence.values();
    double[] sorted = Arrays.stream(all).filter(Double::isFinite).sorted().toArray();
    String kept =
        "%s of %s episodes kept it"
            .formatted(Math.round(evidence.share() * all.length), all.length);
    double limit = evidence.constraint().limit();
    return sorted.length == 0
        ? kept + "."
        : "%s: least %s, median %s, greatest %s."
            .formatted(
                kept,
                beside(sorted[0], limit),
                number((sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2),
                beside(sorted[sorted.length - 1], limit));
  }

  private static String remedy(Evidence evidence, Validation validation) {
    if (evidence.episodesToSettle().isPresent()) {
      return "About %s validation episodes would likely settle it."
          .formatted(evidence.episodesToSettle().getAsInt());
    } else if (!Double.isNaN(evidence.bound())) {
      return "It is so near its limit that a million episodes might not settle it.";
    }
    return validation.failedEpisodes() > 0
        ? "A mean cannot be confirmed while episodes fail."
        : "One episode says nothing of the spread. Validate on more.";
  }

  private static boolean isUpper(EpisodeConstraint constraint) {
    return constraint.relation().equals("<=");
  }
}
