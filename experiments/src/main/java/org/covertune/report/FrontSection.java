package org.covertune.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Html;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Numbers;
import org.covertune.report.page.Page;
import org.covertune.report.page.Page.Tile;
import org.covertune.report.page.Tone;

/** The curve and the table of a front. */
final class FrontSection {
  private static final int DIGITS = 5;

  private final RunFile file;
  private final int size;

  /** The file is a result or a status with a front. */
  FrontSection(RunFile file) {
    this.file = file;
    size = file.size("/front");
  }

  Tile tile() {
    String starts = Numbers.count(file.count("/front/0/validation/episodes"), "unseen start");
    return new Tile("Policies on the front", Numbers.count(size), Tone.INK, "each on " + starts);
  }

  void addTo(Page page) {
    String cost = file.text("/front/0/validation/cost/name");
    double[] costs = column("cost");
    double[] costErrors = column("costStandardError");
    double[] returns = column("meanReturn");
    double[] errors = column("standardError");
    page.section(
        "Return against cost",
        List.of(
            new Chart("The front", cost, "return")
                .errorBars(costs, returns, costErrors, errors)
                .add("Front", Mark.DASHES, Tone.BLUE, costs, returns)
                .add("Policy", Mark.DOTS, Tone.BLUE, costs, returns)
                .caption(
                    "Means on the same unseen starts, so the differences between policies are surer than the bars.")));
    List<String> header = new ArrayList<>(List.of("Policy", cost, "Return"));
    limits(0).limits().forEach(limit -> header.add(limit.name()));
    List<List<Html>> rows = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      List<Html> row = new ArrayList<>();
      row.add(Html.text((file.text("/front/" + i + "/policy") + " " + file.entries("/front/" + i + "/params")).strip()));
      row.add(Html.text(Numbers.estimate(costs[i], DIGITS, costErrors[i])));
      row.add(Html.text(Numbers.estimate(returns[i], DIGITS, errors[i])));
      row.addAll(limits(i).badges());
      rows.add(row);
    }
    page.table(header, rows);
  }

  private LimitSection limits(int point) {
    return new LimitSection(file, "/front/" + point + "/validation");
  }

  private double[] column(String field) {
    return IntStream.range(0, size)
        .mapToDouble(i -> file.number("/front/" + i + "/" + field))
        .toArray();
  }
}
