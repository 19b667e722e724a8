package org.covertune.report;

import static org.covertune.report.page.Numbers.count;
import static org.covertune.report.page.Numbers.format;

import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.covertune.Optimizer;
import org.covertune.problem.Constraint;
import org.covertune.problem.Variable;
import org.covertune.report.chart.Labels;
import org.covertune.report.chart.Labels.Limit;
import org.covertune.report.page.Page;
import org.covertune.report.page.Page.Tile;
import org.covertune.report.page.Tone;
import org.covertune.train.store.RunFiles;

/** The report of a finished training run: its study, and the files that lie beside it. */
final class TrainingReport {
  static final String LUCK =
      "An evaluation is one set of parameters on one or a few training starts. The best of"
          + " them may be lucky, and need not be the policy that was returned.";

  private final Path directory;
  private final Optimizer optimizer;
  private final RunFile file;
  private final LimitSection limits;
  private final double meanReturn;
  private final String unseen;
  private final boolean isVoid;

  TrainingReport(Path directory, Optimizer optimizer, RunFile file) {
    this.directory = directory;
    this.optimizer = optimizer;
    this.file = file;
    limits = new LimitSection(file, "/validation");
    meanReturn = file.number("/validation/meanReturn");
    unseen = count(file.count("/validation/episodes"), "unseen start");
    isVoid = file.text("/certificate").equals("void");
    List<String> names = optimizer.problem().constraints().stream().map(Constraint::name).toList();
    if (file.size("/parameters") != variables().size()
        || !names.equals(limits.limits().stream().map(Limit::name).toList())) {
      throw file.damaged("its parameters or constraints are not those of the study beside it");
    }
  }

  /** The report of a finished front. */
  static Page ofFront(Path directory, RunFile file) {
    FrontSection front = new FrontSection(file);
    Page page =
        heading(file)
            .tiles(
                List.of(
                    front.tile(),
                    new Tile("Training episodes", count(file.count("/episodes")), Tone.INK, "")));
    front.addTo(page);
    ModelSection.addTo(page, directory);
    return page;
  }

  private static Page heading(RunFile file) {
    return new Page(
        file.text("/environment"),
        "Policy %s, strategy %s, seed %s"
            .formatted(file.text("/policy"), file.text("/strategy"), file.count("/seed")));
  }

  Page page() {
    String environment = file.text("/environment");
    Page page = heading(file).tiles(tiles()).paragraph(outcome());
    limits.addTo(page);
    certificate(page);

    Path episode = directory.resolve(RunFiles.EPISODE);
    RunFile steps = Files.exists(episode) ? new RunFile(episode) : null;
    if (steps != null) {
      EpisodeSections.replay(page, steps, environment);
    }
    EpisodeSections.validation(
        page, file.numbers("/validation/returns"), file.count("/validation/firstSeed"), meanReturn);
    ModelSection.addTo(page, directory);
    RunSections.search(page, optimizer, new Labels("return in training", limits.limits()), LUCK);
    if (steps != null) {
      EpisodeSections.steps(page, steps);
    }
    RunSections.formula(page, file);
    if (file.has("/params")) {
      RunSections.point(page, "Parameters of the controller", optimizer.problem().domain(), file.numbers("/parameters"));
    } else {
    RunSections.parameters(
        page, "Parameters of the policy", variables(), file.numbers("/parameters"));
    }
    return page;
  }

  /** A run that chose its policy has the variables of every choice, each under that one's name. */
  private List<Variable> variables() {
    List<Variable> all = optimizer.problem().domain().variables();
    String prefix = file.text("/policy") + "/";
    List<Variable> chosen = all.stream().filter(each -> each.name().startsWith(prefix)).toList();
    return chosen.isEmpty() ? all : chosen;
  }

  /** The tiles of the validation in a result or a status. */
  static List<Tile> validationTiles(RunFile file) {
    List<Tile> tiles = new ArrayList<>();
    double error = file.number("/validation/standardError");
    tiles.add(
        new Tile(
            "Mean return",
            format(file.number("/validation/meanReturn"), 5),
            Tone.INK,
            Double.isNaN(error) ? "" : "standard error " + format(error, 2)));
    tiles.addAll(new LimitSection(file, "/validation").tiles());
    return tiles;
  }

  private List<Tile> tiles() {
    List<Tile> tiles = validationTiles(file);
    String evaluations = count(optimizer.history().size(), "evaluation");
    tiles.add(new Tile("Training episodes", count(file.count("/episodes")), Tone.INK, evaluations));
    if (isVoid || file.has("/upperBound")) {
      tiles.add(new Tile("Certificate", isVoid ? "Void" : "Estimated", Tone.AMBER, "not a proof"));
    }
    return tiles;
  }

  private String outcome() {
    long failed = file.count("/validation/failedEpisodes");
    if (failed == file.count("/validation/episodes")) {
      return "The policy has no score: its episodes failed on " + unseen + ".";
    }
    String text = "On " + unseen + " the policy has a mean return of " + format(meanReturn, 5);
    text += ".";
    if (failed > 0) {
      text += " The means leave out " + count(failed, "failed episode") + ".";
    }
    if (file.has("/baseline") && file.flag("/baseline/returned")) {
      text +=
          file.text("/baseline/kind").equals("start")
              ? " It is the policy that the run was given, as no other has beaten that."
              : " It does nothing, as no policy has beaten the zero action.";
    } else if (file.has("/startReturn")) {
      text +=
          " The policy that the run was given has " + format(file.number("/startReturn"), 5) + ".";
    }
    if (!file.flag("/feasibleInTraining")) {
      text +=
          " No policy met the constraints in training; this one came closest. "
              + String.join(" ", limits.closest());
    }
    return text;
  }

  private void certificate(Page page) {
    double bound = file.number("/upperBound");
    String reason;
    if (isVoid) {
      reason = "The episodes contradict the curvature constants, so the bound means nothing.";
    } else if (Double.isNaN(bound)) {
      return;
    } else {
      reason =
          "The bound of "
              + format(bound, 6, RoundingMode.CEILING)
              + " on the return is an estimate: it rests on a guessed curvature, and an episode's"
              + " return is rarely smooth.";
    }
    page.callout(
        Tone.AMBER,
        "This policy is not proven to be the best.",
        reason + " The figures above are measured, on starts that played no part in choosing it.");
  }
}
