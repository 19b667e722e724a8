package org.covertune.train.search.local;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.covertune.train.episode.Limit;
import org.covertune.train.search.Margin;

/**
 * A limit's response, in which higher is worse, and the levels up to which a policy keeps it.
 *
 * @param aimed with the {@link Margin} that lets a validation confirm it
 * @param bare as far as the trials' starts go
 * @param violated beyond this, those starts show that it does not
 */
record Bound(Response response, double aimed, double bare, double violated) {
  private static final int HALVINGS = 48;
  private static final double FARTHEST = 250;

  static Bound of(Design design, Limit limit, int index) {
    double sign = limit.isUpper() ? 1 : -1;
    Response response =
        new Response(
            design,
            design.trials.stream()
                .mapToDouble(each -> sign * each.outcome().measure(index))
                .toArray());
    Margin margin = new Margin(limit);
    DoubleUnaryOperator highest =
        spreads -> {
          double low = -FARTHEST;
          double high = FARTHEST;
          for (int halved = 0; halved < HALVINGS; halved++) {
            double middle = (low + high) / 2;
            double[] excesses =
                Arrays.stream(response.totals(middle))
                    .map(each -> limit.excess(sign * each))
                    .toArray();
            if (margin.level(excesses) + spreads * margin.spread(excesses) > 0) {
              high = middle;
            } else {
              low = middle;
            }
          }
          return high;
        };
    return new Bound(
        response,
        highest.applyAsDouble(margin.room(design.starts)),
        highest.applyAsDouble(0),
        highest.applyAsDouble(-margin.error(design.starts)));
  }

  double level(int trial) {
    return response.levels[trial];
  }
}
