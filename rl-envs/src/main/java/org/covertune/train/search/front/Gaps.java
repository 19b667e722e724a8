package org.covertune.train.search.front;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.search.evolution.Spread;

/** Finds where a front has the most to gain from another policy. */
public final class Gaps {
  /** A cost to aim at, the slope of the front there, and the policy to start from. */
  public record Gap(double cost, double slope, TradeOff from) {}

  private record Span(double from, double to, double height, int dearer) {
    double area() {
      return (to - from) * height;
    }
  }

  /** Even a flat stretch is this high, since a policy there may do as well for less. */
  private static final double LEAST_HEIGHT = 0.3;

  private Gaps() {}

  /**
   * Halves the largest gap so many times. The cheapest policy has a gap below it, down to the least
   * cost and the worst return that were seen.
   */
  public static List<Gap> largest(
      List<TradeOff> front, double leastCost, double worstReturn, int count) {
    List<TradeOff> points = new ArrayList<>(front);
    TradeOff cheapest = front.get(0);
    double cost = Math.min(leastCost, cheapest.cost());
    double floor = Math.min(worstReturn, cheapest.policy().meanReturn());
    points.add(0, new TradeOff(new Recommendation(new double[0], floor, true), cost));
    double[] heights = Pareto.heights(points);
    List<Span> spans = new ArrayList<>();
    for (int i = 1; i < points.size(); i++) {
      double height = Math.max(LEAST_HEIGHT, heights[i] - heights[i - 1]);
      spans.add(new Span(points.get(i - 1).cost(), points.get(i).cost(), height, i - 1));
    }
    List<Gap> gaps = new ArrayList<>();
    while (gaps.size() < count) {
      Span span = spans.stream().max(Comparator.comparingDouble(Span::area)).orElseThrow();
      double middle = (span.from + span.to) / 2;
      TradeOff cheaper = points.get(span.dearer);
      TradeOff dearer = points.get(span.dearer + 1);
      // It is easier to make a good policy thrifty than a timid one good, unless that is far
      // nearer.
      boolean isNearCheaper =
          span.dearer > 0 && span.from == cheaper.cost() && span.to < dearer.cost();
      gaps.add(new Gap(middle, slope(cheaper, dearer), isNearCheaper ? cheaper : dearer));
      spans.remove(span);
      spans.add(new Span(span.from, middle, span.height / 2, span.dearer));
      spans.add(new Span(middle, span.to, span.height / 2, span.dearer));
    }
    return gaps;
  }

  private static double slope(TradeOff cheaper, TradeOff dearer) {
    return Math.abs(dearer.policy().meanReturn() - cheaper.policy().meanReturn())
        / Spread.unit(dearer.cost() - cheaper.cost());
  }
}
