package org.covertune.verify;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a check of a certificate found. If it was refused, all but the objection is empty.
 *
 * @param objection why the claim does not follow, naming the part of the file
 * @param lowerBound no feasible point of a minimization has a lower objective
 * @param upperBound no feasible point of a maximization has a higher objective
 * @param infeasible whether it is proved that no point is feasible
 * @param best the best evaluation's objective, among those within the constraints' tolerance
 * @param gap no feasible point beats that evaluation by more
 * @param proved in plain sentences
 * @param assumed what the proof rests on and cannot show, in plain sentences
 */
public record Verification(
    Optional<String> objection,
    OptionalDouble lowerBound,
    OptionalDouble upperBound,
    boolean infeasible,
    OptionalDouble best,
    OptionalDouble gap,
    List<String> proved,
    List<String> assumed,
    int evaluations,
    int parts) {

  public Verification {
    proved = List.copyOf(proved);
    assumed = List.copyOf(assumed);
  }

  static Verification refused(String reason) {
    OptionalDouble none = OptionalDouble.empty();
    return new Verification(
        Optional.of(reason), none, none, false, none, none, List.of(), List.of(), 0, 0);
  }

  /** Whether the claim follows from what is assumed. */
  public boolean isVerified() {
    return objection.isEmpty();
  }

  /** What {@code covertune verify} prints. */
  public String text() {
    return objection
        .map(reason -> "Not verified: " + reason + ".")
        .orElse(
            String.join(
                "\n",
                "Verified.",
                "Proved",
                "  " + String.join("\n  ", proved),
                "Assumed",
                "  " + String.join("\n  ", assumed),
                "Checked",
                "  Every part of the partition (" + parts + "), with outward rounding.",
                "  Every pair of the evaluations (" + evaluations + ") against the constants."));
  }
}
