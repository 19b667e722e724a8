package org.covertune.cli;

import static org.covertune.cli.Figures.estimate;
import static org.covertune.cli.Figures.number;
import static org.covertune.cli.Figures.row;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.Certificate;
import org.covertune.env.action.ActionMask;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Params;
import org.covertune.policy.Policy;
import org.covertune.train.Candidate;
import org.covertune.train.ConstraintHistory;
import org.covertune.train.TrainingResult;
import org.covertune.train.Validation;
import org.covertune.train.episode.Origin;
import org.jspecify.annotations.Nullable;

/** What {@code train} and {@code evaluate} say to a person. */
final class TrainingSummary {
  static final String CAUTIOUSLY =
      "cautiously, in small steps. That lowers the risk, and replaces no interlock.";

  private static final int SHOWN_PARAMETERS = 8;
  private static final int LONGEST_FORMULA = 2_000;

  private TrainingSummary() {}

  static List<String> of(TrainingResult result, String environment, @Nullable Path out) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Trained %s in %s episodes (policy %s, strategy %s)."
            .formatted(
                environment, result.episodes(), result.policy().name(), result.strategyName()));
    result.objective().ifPresent(signal -> lines.add(row("Objective", "the sum of " + signal)));
    lines.addAll(of(result.validation(), result.constraints(), longer -> again(out, longer)));
    lines.addAll(BaselineSummary.of(result));
    lines.add(
        row(
            "Parameters",
            result
                .params()
                .map(TrainingSummary::text)
                .orElseGet(() -> parameters(result.parameters()))));
    List<String> formula = formula(result.formula());
    IntStream.range(0, formula.size())
        .forEach(i -> lines.add(row(i == 0 ? "Formula" : "", formula.get(i))));
    lines.addAll(inputs(result.policy()));
    if (result.isCautious()) {
      lines.add(row("Explored", CAUTIOUSLY));
    }
    result
        .foundBy()
        .filter(name -> !name.equals(result.strategyName()) && !name.equals(Origin.CAUTIOUS))
        .ifPresent(name -> lines.add(row("Found by", name)));
    result.searchNote().ifPresent(note -> lines.add(row("Search", note)));
    result.policyHint().ifPresent(hint -> lines.add(row("Hint", hint)));
    certificate(result).ifPresent(text -> lines.add(row("Certificate", text)));
    result.contradictions().forEach(contradiction -> lines.add(row("", contradiction.message())));
    lines.add(files(out));
    return lines;
  }

  static String text(Params params) {
    return printable(params.text(Figures::number));
  }

  /** A formula too long for a terminal is left to the JSON. */
  static List<String> formula(List<String> lines) {
    return String.join("", lines).length() <= LONGEST_FORMULA
        ? lines.stream().map(TrainingSummary::printable).toList()
        : List.of("too long to show; --json has it");
  }

  /** Names are the user's text. */
  private static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  private static String again(@Nullable Path out, int longer) {
    return (out == null ? "Train again with --out DIR, and run" : "Run")
        + " 'covertune evaluate %s --episodes %s'.".formatted(out == null ? "DIR" : out, longer);
  }

  static String files(@Nullable Path out) {
    return row("Files", out == null ? "none; add --out DIR to keep the policy" : out.toString());
  }

  /** No row for a policy that is fed its observation alone. */
  static List<String> inputs(Policy policy) {
    List<String> parts = new ArrayList<>(List.of("the observation"));
    if (ActionMask.isAppended(policy.actionMask(), policy.observationSize())) {
      parts.add("the action mask");
    }
    policy.extraInputs().stream().map(ExtraInput::toString).forEach(parts::add);
    return parts.size() == 1 ? List.of() : List.of(row("Inputs", String.join(", then ", parts)));
  }

  static String seeds(Validation validation) {
    return (validation.hasMixedSeeds() ? "mixed seeds " : "seeds ")
        + validation.firstSeed()
        + " to "
        + (validation.firstSeed() + validation.episodes() - 1);
  }

  /**
   * The training has a history for each constraint, or none.
   *
   * @param again says how to run a validation of so many episodes after this one
   */
  static List<String> of(
      Validation validation, List<ConstraintHistory> training, IntFunction<String> again) {
    List<String> lines = new ArrayList<>();
    lines.add(
        row(
            "Return",
            estimate(validation.meanReturn(), validation.standardError())
                + " on "
                + seeds(validation)));
    validation
        .costName()
        .ifPresent(
            name ->
                lines.add(
                    row(
                        "Cost",
                        name
                            + ": mean "
                            + estimate(validation.meanCost(), validation.costStandardError()))));
    for (int k = 0; k < validation.constraints().size(); k++) {
      lines.addAll(ConstraintSummary.of(validation, k));
      if (k < training.size()) {
        lines.add(row("", ConstraintSummary.broken(training.get(k))));
      }
    }
    validation.assessments().stream()
        .flatMapToInt(each -> each.episodesToSettle().stream())
        .max()
        .ifPresent(longer -> lines.add(row("To settle", again.apply(longer))));
    validation
        .firstFailure()
        .ifPresent(
            cause ->
                lines.add(
                    row(
                        "Failed",
                        validation.failedEpisodes()
                            + " of "
                            + validation.episodes()
                            + " episodes, which the means leave out; first "
                            + cause)));
    return lines;
  }

  static List<String> warnings(TrainingResult result) {
    List<String> lines = new ArrayList<>();
    List<Validation.Check> checks = result.validation().constraints();
    if (checks.stream().anyMatch(TrainingSummary::isBeyond)) {
      lines.add(
          result.feasibleInTraining()
              ? "The policy met the constraints in training, but not on unseen seeds. Train for more episodes, or tighten the limit."
              : "No policy met the constraints. This one came closest. Train for more episodes, or loosen the limit.");
    }
    if (result.isCautious() && !lines.isEmpty()) {
      lines.add(
          "Small steps may not reach a policy that does. Where episodes can do no harm, try --explore wide.");
    }
    for (int k = 0; k < checks.size() && !result.feasibleInTraining(); k++) {
      if (isBeyond(checks.get(k)) && result.constraints().get(k).bestEpisodes() > 0) {
        lines.add(ConstraintSummary.closest(result.constraints().get(k)));
      }
    }
    List<String> failures =
        result.history().stream().flatMap(seen -> seen.evaluation().failure().stream()).toList();
    if (!failures.isEmpty()) {
      lines.add(
          "%s of %s trials failed. The last cause: %s"
              .formatted(
                  failures.size(), result.history().size(), failures.get(failures.size() - 1)));
    }
    return lines;
  }

  static String interrupted(TrainingProgress progress, @Nullable Path out) {
    String best =
        progress
            .best()
            .map(
                policy ->
                    "So far, in training: "
                        + brief(policy)
                        + ", parameters "
                        + Arrays.toString(policy.parameters()))
            .orElse("There is no policy yet.");
    String resume =
        out == null
            ? "Nothing was stored. With --out DIR, a run can be resumed."
            : "To resume, run the same command again; " + out + " holds every finished episode.";
    return String.join(
        System.lineSeparator(),
        "Interrupted after " + progress.episodes() + " episodes.",
        best,
        resume);
  }

  static String brief(Candidate best) {
    return "best return "
        + number(best.meanReturn())
        + (best.meetsConstraints() ? "" : " (violating)");
  }

  /** Whether the episodes as they fell break the limit, surely or not. */
  private static boolean isBeyond(Validation.Check check) {
    return check.constraint().share().isPresent()
        ? !check.satisfied()
        : check.constraint().excess(check.mean()) > 0;
  }

  /** Empty where the strategy gives no bound. */
  private static Optional<String> certificate(TrainingResult result) {
    if (result.certificate() == Certificate.VOID) {
      return Optional.of(
          "void: the episodes contradict the paper's constants, so there is no bound");
    }
    return result.upperBound().stream()
        .mapToObj(
            bound ->
                "estimated: a bound of " + number(bound) + " on the return, which is not a proof")
        .findFirst();
  }

  private static String parameters(double[] values) {
    return Arrays.stream(values)
            .limit(SHOWN_PARAMETERS)
            .mapToObj(Figures::number)
            .collect(Collectors.joining(", "))
        + (values.length > SHOWN_PARAMETERS ? ", ... (" + values.length + " in all)" : "");
  }
}
