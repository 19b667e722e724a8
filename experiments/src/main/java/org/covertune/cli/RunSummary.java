package org.covertune.cli;

import static org.covertune.cli.StudySummary.row;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.covertune.format.Text;
import org.covertune.study.file.Database.Access;
import org.covertune.train.Candidate;
import org.covertune.train.Front;
import org.covertune.train.TrainingStatus;
import org.covertune.train.Validation;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.Validations;
import picocli.CommandLine.Model.CommandSpec;

/** Says where the training in a directory stands, finished or not. */
final class RunSummary {
  /** An imitation that explains less than this share comes with a warning. */
  private static final double FAITHFUL = 0.9;

  private RunSummary() {}

  static void print(CommandSpec spec, Path directory, TrainingStatus status, boolean json) {
    if (json) {
      Terminal.printJson(spec, status.toJson());
      return;
    }
    PrintWriter out = spec.commandLine().getOut();
    printProgress(out, directory, status);
    printResult(out, directory, status);
  }

  private static String state(TrainingStatus status, boolean hasOwnEpisodes) {
    if (!status.isDone()) {
      return status.isValidating() ? "validating" : "running";
    }
    String more = hasOwnEpisodes ? "'ask --budget N'" : "a larger --episodes on its train command";
    return "budget-exhausted; " + more + " continues it";
  }

  private static void printProgress(PrintWriter out, Path directory, TrainingStatus status) {
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      run.identity().forEach((field, value) -> row(out, field, Text.shorten(value)));
      row(out, "status", state(status, run.hasOwnEpisodes()));
    }
    row(
        out,
        "episodes",
        "%s of %s (%s failed)"
            .formatted(status.episodes(), status.budget(), status.failedEpisodes()));
    if (!status.pending().isEmpty()) {
      row(
          out,
          "pending",
          StudySummary.list(status.pending().stream().map(number -> "episode " + number).toList()));
    }
    if (status.logs() > 0) {
      row(out, "logs", Integer.toString(status.logs()));
    }
    imitation(status).ifPresent(text -> row(out, "imitation", text));
    if (!status.keepsSteps()) {
      row(out, "steps", "at their cap; later episodes keep their totals alone");
    }
  }

  /** How well the start follows the logs, if it comes from them. */
  static Optional<String> imitation(TrainingStatus status) {
    return status.imitation().stream()
        .mapToObj(
            share ->
                "The start imitates the log, and explains %s%% of the variance of its actions.%s"
                    .formatted(
                        Figures.number(Math.floor(1_000 * share) / 10),
                        share < FAITHFUL
                            ? " It may behave quite unlike your controller. Log all that the controller sees, try a larger policy, or tune its own parameters."
                            : ""))
        .findAny();
  }

  private static void printResult(PrintWriter out, Path directory, TrainingStatus status) {
    if (status.isCautious()) {
      row(out, "explores", TrainingSummary.CAUTIOUSLY);
    }
    status.searchNote().ifPresent(note -> row(out, "search", note));
    status.policyHint().ifPresent(hint -> row(out, "hint", hint));
    row(out, "so far", status.best().map(RunSummary::describe).orElse("none"));
    status.params().ifPresent(params -> row(out, "params", TrainingSummary.text(params)));
    TrainingSummary.formula(status.formula()).forEach(line -> row(out, "formula", line));
    status
        .baseline()
        .ifPresent(
            baseline ->
                row(
                    out,
                    BaselineSummary.label(baseline).toLowerCase(Locale.ROOT),
                    BaselineSummary.comparison(baseline)));
    if (status.validation().isEmpty()) {
      status
          .constraints()
          .forEach(
              each ->
                  row(
                      out,
                      "constraint",
                      each.constraint() + ": " + ConstraintSummary.broken(each)));
    }
    if (status.best().filter(best -> !best.meetsConstraints()).isPresent()) {
      status.constraints().stream()
          .filter(each -> each.bestEpisodes() > 0)
          .map(ConstraintSummary::closest)
          .forEach(out::println);
    }
    status
        .validation()
        .ifPresent(
            told ->
                TrainingSummary.of(told, status.constraints(), longer -> again(directory, longer))
                    .forEach(out::println));
    status.front().ifPresent(front -> FrontSummary.table(front, true).forEach(out::println));
    if (!status.isDone()) {
      status.warnings().forEach(out::println);
    }
  }

  private static String again(Path directory, int longer) {
    return longer > Validations.MOST
        ? "Loosen the limit, as a rig's validation takes at most %s episodes."
            .formatted(Validations.MOST)
        : "Run the episodes of 'covertune ask %s --validation-episodes %s'."
            .formatted(directory, longer);
  }

  static List<Validation> validations(TrainingStatus status) {
    return Stream.concat(
            status.validation().stream(),
            status.front().stream()
                .flatMap(front -> front.points().stream())
                .map(Front.Point::validation))
        .toList();
  }

  /** How many of the lines that {@code tell} read were new to the run. */
  static String stored(int added, long given, TrainingStatus status) {
    return "Stored "
        + added
        + (added == 1 ? " episode" : " episodes")
        + (added < given ? "; " + (given - added) + " stored before" : "")
        + ". %s of %s are told.".formatted(status.episodes(), status.budget());
  }

  private static String describe(Candidate best) {
    return TrainingSummary.brief(best) + ", on the episodes that selected it";
  }
}
