package org.covertune.report;

import static org.covertune.report.page.Numbers.count;
import static org.covertune.report.page.Numbers.format;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.report.chart.Labels.Limit;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Html;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;
import org.covertune.report.page.Page.Tile;
import org.covertune.report.page.Tone;

/** The verdicts of one validation, and how its episodes lie against each limit. */
final class LimitSection {
  private static final String MET = "met";
  private static final String UNCLEAR = "unclear";

  private final RunFile file;
  private final List<String> checks;
  private final long episodes;

  /** The pointer leads to the validation in a result or a status. */
  LimitSection(RunFile file, String validation) {
    this.file = file;
    checks =
        IntStream.range(0, file.size(validation + "/constraints"))
            .mapToObj(k -> validation + "/constraints/" + k)
            .toList();
    episodes = file.count(validation + "/episodes");
  }

  List<Limit> limits() {
    return checks.stream().map(this::limit).toList();
  }

  List<Html> badges() {
    return checks.stream().map(at -> Html.badge(tone(verdict(at)), verdict(at))).toList();
  }

  /** None without constraints. */
  List<Tile> tiles() {
    long met = checks.stream().map(this::verdict).filter(MET::equals).count();
    List<Tone> tones = checks.stream().map(this::verdict).map(LimitSection::tone).toList();
    Tone tone = tones.contains(Tone.RED) ? Tone.RED : met < checks.size() ? Tone.AMBER : Tone.GREEN;
    String detail = "with 95% confidence, on " + count(episodes, "unseen start");
    return checks.isEmpty()
        ? List.of()
        : List.of(new Tile("Constraints met", met + " of " + checks.size(), tone, detail));
  }

  void addTo(Page page) {
    if (checks.isEmpty()) {
      return;
    }
    List<List<Html>> rows = new ArrayList<>();
    List<Chart> charts = new ArrayList<>();
    for (int k = 0; k < checks.size(); k++) {
      rows.add(row(checks.get(k), k));
      if (file.has(checks.get(k) + "/values")) {
        charts.add(chart(checks.get(k)));
      }
    }
    page.table(
        List.of(
            "Constraint", "Mean", "95% bound", "Episodes that keep it", "Broken in training", ""),
        rows);
    page.paragraph(
        "The bound of a share is exact. That of a mean assumes that no episode is far worse than those seen.");
    checks.stream()
        .filter(at -> file.has(at + "/worseElsewhere") && !verdict(at).equals(MET))
        .map(
            at ->
                "The bound of %s allows for %s, which another episode of this policy, or of one like it, gave."
                    .formatted(
                        file.text(at + "/name"), format(file.number(at + "/worseElsewhere"))))
        .forEach(page::paragraph);
    checks.stream()
        .filter(at -> verdict(at).equals(UNCLEAR))
        .map(this::remedy)
        .forEach(page::paragraph);
    page.charts(charts);
  }

  /** How many training episodes broke the constraint of an index, if the file says. */
  static String broken(RunFile file, int index) {
    String at = "/constraints/" + index + "/training";
    return file.has(at)
        ? count(file.count(at + "/broken")) + " of " + count(file.count(at + "/episodes")) + (file.has(at + "/worst") ? "; the worst gave " + format(file.number(at + "/worst")) : "")
        : "";
  }

  /** A sentence for each limit that no policy kept in training. */
  List<String> closest() {
    List<String> sentences = new ArrayList<>();
    for (int k = 0; k < checks.size(); k++) {
      String at = "/constraints/" + k + "/training/best";
      Limit limit = limit(checks.get(k));
      if (file.has(at) && !verdict(checks.get(k)).equals(MET)) {
        sentences.add(
            "For %s, the %s that a policy gave in training was %s, in %s, which luck may flatter."
                .formatted(
                    limit.name(),
                    limit.atLeast() ? "most" : "least",
                    format(file.number(at)),
                    count(file.count(at + "Episodes"), "episode")));
      }
    }
    return sentences;
  }

  private Limit limit(String at) {
    return new Limit(
        file.text(at + "/name"),
        file.number(at + "/limit"),
        file.text(at + "/relation").equals(">="));
  }

  /** The result of an earlier release has no verdict, and its mean alone settles none. */
  private String verdict(String at) {
    return file.has(at + "/verdict") ? file.text(at + "/verdict") : UNCLEAR;
  }

  private static Tone tone(String verdict) {
    return verdict.equals(MET) ? Tone.GREEN : verdict.equals(UNCLEAR) ? Tone.AMBER : Tone.RED;
  }

  private List<Html> row(String at, int index) {
    Limit limit = limit(at);
    double mean = file.number(at + "/mean");
    return List.of(
        Html.text(limit.name()),
        Html.text(
            Numbers.estimate(
                mean,
                Numbers.digits(mean, mean - limit.limit()),
                file.number(at + "/standardError"))),
        Html.text(file.has(at + "/bound") ? bound(at, limit) : ""),
        Html.text(file.has(at + "/share") ? format(100 * file.number(at + "/share"), 4) + "%" : ""),
        Html.text(broken(file, index)),
        badges().get(index));
  }

  private String bound(String at, Limit limit) {
    double bound = file.number(at + "/bound");
    if (file.has(at + "/requiredShare")) {
      int digits = Numbers.digits(bound, bound - file.number(at + "/requiredShare"));
      return "share ≥ " + format(100 * bound, digits) + "%";
    }
    return (limit.atLeast() ? "mean ≥ " : "mean ≤ ")
        + format(bound, Numbers.digits(bound, bound - limit.limit()));
  }

  private String remedy(String at) {
    String name = file.text(at + "/name");
    if (!file.has(at + "/verdict")) {
      return "This result is too old to have a verdict on "
          + name
          + ". 'covertune evaluate' gives one.";
    }
    if (!file.has(at + "/episodesToSettle")
        && file.has(at + "/shareBound")
        && file.number(at + "/share") == 1) {
      return "The mean of %s is not confirmed, but at least %s%% of all episodes keep the limit."
          .formatted(name, format(100 * file.number(at + "/shareBound"), 4));
    }
    return file.has(at + "/episodesToSettle")
        ? "About %s would likely settle %s."
            .formatted(count(file.count(at + "/episodesToSettle"), "validation episode"), name)
        : "More episodes may not settle " + name + ": it is very near its limit, or episodes fail.";
  }

  private Chart chart(String at) {
    Limit limit = limit(at);
    return EpisodeSections.histogram(
            new Chart("Episodes against " + limit.name(), "value of an episode", "episodes"),
            file.numbers(at + "/values"))
        .xRule("limit", Tone.RED, limit.limit());
  }
}
