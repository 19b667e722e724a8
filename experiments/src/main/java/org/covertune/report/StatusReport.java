package org.covertune.report;

import static org.covertune.report.page.Numbers.count;
import static org.covertune.report.page.Numbers.format;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.report.chart.Labels;
import org.covertune.report.chart.Labels.Limit;
import org.covertune.report.page.Html;
import org.covertune.report.page.Page;
import org.covertune.report.page.Page.Tile;
import org.covertune.report.page.Tone;
import org.covertune.study.file.Database.Access;
import org.covertune.train.TrainingStatus;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.Task;

/** The report of a training without a result: one on the user's own episodes, or one under way. */
final class StatusReport {
  private StatusReport() {}

  static Page page(Path directory, Optimizer optimizer) {
    Map<String, String> identity;
    Labels labels;
    boolean own;
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      identity = run.identity();
      own = run.hasOwnEpisodes();
      labels = run.task().map(StatusReport::labels).orElse(Labels.of(optimizer.problem()));
    }
    TrainingStatus status = TrainingStatus.read(directory);
    Page page =
        new Page(
            own ? "Training on your own episodes" : String.valueOf(identity.get("environment")),
            "Policy %s, strategy %s, seed %s"
                .formatted(identity.get("policy"), identity.get("strategy"), identity.get("seed")));
    RunFile file = new RunFile(directory, status.toJson());
    List<Tile> tiles = new ArrayList<>(tiles(status));
    if (file.has("/front")) {
      FrontSection front = new FrontSection(file);
      tiles.set(0, front.tile());
      front.addTo(page.tiles(tiles));
    } else if (file.has("/validation")) {
      tiles.remove(0);
      tiles.addAll(0, TrainingReport.validationTiles(file));
      new LimitSection(file, "/validation").addTo(page.tiles(tiles));
      EpisodeSections.validation(
          page, file.numbers("/validation/returns"), 0, file.number("/validation/meanReturn"));
    } else {
      unvalidated(page.tiles(tiles), file, own);
    }
    ModelSection.addTo(page, directory);
    RunSections.search(page, optimizer, labels, TrainingReport.LUCK);
RunSections.formula(page, file);
    status
        .best()
        .ifPresent(
            best ->
                RunSections.point(page, file.has("/params") ? "Parameters of the controller" : "Parameters of the policy", optimizer.problem().domain(),
                    best.parameters()));
    return page;
  }

  private static void unvalidated(Page page, RunFile status, boolean own) {
    page.callout(
        Tone.AMBER,
        "This policy is not validated.",
        "Its return comes from the episodes that selected it, which flatter it. "
            + (own
                ? "For a fair figure, run the episodes of 'ask --validation-episodes 100' once the budget is spent."
                : "The run has no result.json yet; repeat its train command to finish it."));
    if (status.size("/constraints") > 0) {
      page.table(
          List.of("Constraint", "Broken in training"),
          IntStream.range(0, status.size("/constraints"))
              .mapToObj(
                  k ->
                      List.of(
                          Html.text(status.text("/constraints/" + k + "/name")),
                          Html.text(LimitSection.broken(status, k))))
              .toList());
    }
  }

  private static Labels labels(Task task) {
    return new Labels(
        "return in training",
        task.limits().stream()
            .map(limit -> new Limit(limit.name(), limit.bound(), !limit.isUpper()))
            .toList());
  }

  private static List<Tile> tiles(TrainingStatus status) {
    return List.of(
        status
            .best()
            .map(
                best ->
                    new Tile(
                        "Return in training",
                        format(best.meanReturn(), 5),
                        best.meetsConstraints() ? Tone.INK : Tone.RED,
                        best.meetsConstraints() ? "" : "violates a constraint"))
            .orElse(new Tile("Return in training", "none", Tone.MUTED, "no policy yet")),
        new Tile(
            "Training episodes",
            count(status.episodes()) + " of " + count(status.budget()),
            Tone.INK,
            count(status.failedEpisodes()) + " failed"),
        status.isDone()
            ? new Tile("Status", "Budget spent", Tone.INK, "")
            : new Tile("Status", "Unfinished", Tone.BLUE, "the run can go on"));
  }
}
