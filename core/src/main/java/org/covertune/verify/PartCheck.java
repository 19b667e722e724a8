package org.covertune.verify;

import static org.covertune.verify.Interval.HALF;
import static org.covertune.verify.Interval.ONE;
import static org.covertune.verify.Interval.ZERO;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.covertune.verify.Statement.Constants;
import org.covertune.verify.Statement.Variable;
import org.covertune.verify.Statement.Wall;
import org.jspecify.annotations.Nullable;

/**
 * Internal, may change in any release: checks one part of a partition.
 *
 * <p>At a point that refutes the claim, every row, ball and constraint's cut is at most 0, and so
 * is every cut of the objective less the bound. If a sum of these, with weights that are not
 * negative, is above 0 in all of a box, then the box holds no such point.
 */
public final class PartCheck {
  private record Term(Interval weight, Cut cut) {}

  /** Among the functions' numbers, that of the rows and balls. */
  private static final int WALLS = -1;

  final Statement statement;
  final List<Evaluation> evaluations;

  /**
   * Reads a certificate but for its partition.
   *
   * @throws IllegalArgumentException if it is malformed, or past a limit
   */
  public PartCheck(JsonNode certificate) {
    Field file = new Field(certificate, () -> "");
    statement = new Statement(file);
    List<Field> fields = file.get("evaluations").items();
    evaluations = fields.stream().map(field -> new Evaluation(statement, field)).toList();
    Limits.requireFewComparisons(fields, statement);
    for (int i = 0; i < fields.size(); i++) {
      if (fields.get(i).get("probes").exists()) {
        evaluations.get(i).differentiate(fields.get(i).get("probes"), evaluations);
      }
    }
  }

  /** The lower corner of the box that a partition must fill. */
  public double[] lower() {
    return statement.variables.stream().mapToDouble(v -> v.coordinate(v.lower()).low()).toArray();
  }

  public double[] upper() {
    return statement.variables.stream().mapToDouble(v -> v.coordinate(v.upper()).high()).toArray();
  }

  /** Whether a part's weights prove the claim in a box. */
  public boolean proves(JsonNode part, double[] lower, double[] upper) {
    return proves(new Field(part, () -> "the part"), lower, upper);
  }

  boolean proves(Field part, double[] lower, double[] upper) {
    Map<Integer, List<Term>> terms = terms(part);
    boolean stationary = part.get("stationary").exists();
    if (terms.isEmpty()
        || (stationary && !(terms.size() == 1 && terms.containsKey(0) && isTight(0)))
        || (stationary && !isUnconstrained(part.get("stationary"), lower, upper))) {
      return false;
    }
    Interval[] anchor = nearest(terms.values().iterator().next().get(0).cut(), lower, upper);
    Cut sum =
        terms.entrySet().stream()
            .map(entry -> sum(entry.getKey(), entry.getValue(), anchor))
            .reduce(Cut::plus)
            .orElseThrow();
    Interval stiffness =
        stationary ? width(0).times(total(terms.getOrDefault(0, List.of()))) : null;
    return isPositive(sum, stiffness, lower, upper);
  }

  /**
   * Whether a sum, written around a point of the box, is above 0 in all of it.
   *
   * @param stiffness if the part is stationary: the curvature's width times the total weight
   */
  private boolean isPositive(
      Cut sum, @Nullable Interval stiffness, double[] lower, double[] upper) {
    Interval least = sum.value();
    for (int j = 0; j < lower.length; j++) {
      Interval below = Interval.of(lower[j]).minus(sum.point()[j]);
      Interval above = Interval.of(upper[j]).minus(sum.point()[j]);
      double plain = least(sum.slope()[j], sum.curvature(), below, above);
      double level = stiffness == null ? plain : leastAtRest(sum, j, stiffness, lower[j], upper[j]);
      least = least.plus(Interval.of(level > plain ? level : plain));
    }
    return least.low() > 0;
  }

  private Map<Integer, List<Term>> terms(Field part) {
    Map<Integer, List<Term>> terms = new TreeMap<>();
    for (Field entry : part.get("weights").items()) {
      List<Field> pair = entry.items(2);
      double bound =
          statement.bound.orElseThrow(
              () -> new Objection(entry.place().get() + " weighs the objective, without a bound"));
      add(terms, 0, pair.get(1), lowerCut(0, pair.get(0), bound));
    }
    for (Field entry : part.get("multipliers").items()) {
      List<Field> triple = entry.items(3);
      int k = 1 + triple.get(0).index(statement.functions.size() - 1, "constraint");
      add(terms, k, triple.get(2), lowerCut(k, triple.get(1), 0));
    }
    for (String kind : List.of("linear", "balls")) {
      List<Wall> walls = kind.equals("linear") ? statement.rows : statement.balls;
      for (Field entry : part.get(kind).items()) {
        List<Field> pair = entry.items(2);
        add(terms, WALLS, pair.get(1), walls.get(pair.get(0).index(walls.size(), "item")).cut());
      }
    }
    return terms;
  }

  private static void add(Map<Integer, List<Term>> terms, int k, Field weight, Cut cut) {
    if (weight.number() < 0) {
      throw new Objection(weight.place().get() + " is a negative weight, " + weight.number());
    } else if (weight.number() > 0) {
      Term term = new Term(Interval.of(weight.number()), cut);
      terms.computeIfAbsent(k, unused -> new ArrayList<>()).add(term);
    }
  }

  private Cut lowerCut(int k, Field index, double level) {
    return evaluation(index).cut(k, statement.functions.get(k).lower(), level);
  }

  private Evaluation evaluation(Field index) {
    return evaluations.get(index.index(evaluations.size(), "evaluation"));
  }

  /** One function's weighted cuts, written around the anchor. */
  private Cut sum(int k, List<Term> terms, Interval[] anchor) {
    return (k != WALLS && isTight(k) ? shifted(k, terms, anchor) : terms)
        .stream()
            .map(t -> t.cut().around(anchor).times(t.weight()))
            .reduce(Cut::plus)
            .orElseThrow();
  }

  /**
   * If the curvature holds everywhere, {@code cut(u + t) <= f(u + t) <= f(u) + f'(u) . t + upper /
   * 2 |t|^2} for any shift {@code t}. The unknown {@code f'(u)} drops out of the sum if the shifts'
   * weighted mean is 0. That holds for any multiple of the slopes' distances from their own mean.
   */
  private List<Term> shifted(int k, List<Term> terms, Interval[] anchor) {
    Constants range = statement.functions.get(k);
    List<Interval[]> slopes = terms.stream().map(t -> t.cut().around(anchor).slope()).toList();
    Interval[][] shifts = new Interval[terms.size()][anchor.length];
    Interval total = total(terms);
    for (int j = 0; j < anchor.length; j++) {
      Interval sum = ZERO;
      for (int i = 0; i < shifts.length; i++) {
        sum = sum.plus(terms.get(i).weight().times(Interval.of(slopes.get(i)[j].middle())));
      }
      double variance = 0;
      double doubt = 0;
      for (int i = 0; i < shifts.length; i++) {
        Interval slope = slopes.get(i)[j];
        shifts[i][j] = Interval.of(slope.middle()).minus(sum.over(total));
        double distance = shifts[i][j].size();
        variance += terms.get(i).weight().low() * distance * distance;
        doubt += terms.get(i).weight().low() * distance * (slope.high() - slope.middle());
      }
      double multiple = variance > doubt ? (1 - doubt / variance) / width(k).high() : 0;
      for (Interval[] shift : shifts) {
        shift[j] = shift[j].times(Interval.of(Math.min(multiple, Double.MAX_VALUE)));
      }
    }
    return IntStream.range(0, shifts.length)
        .mapToObj(
            i ->
                new Term(
                    terms.get(i).weight(), terms.get(i).cut().shifted(shifts[i], range.upper())))
        .toList();
  }

  /** Whether every row, ball and constraint is below 0 in all of the box. */
  private boolean isUnconstrained(Field witnesses, double[] lower, double[] upper) {
    List<Cut> ceilings = new ArrayList<>(statement.walls.stream().map(Wall::cut).toList());
    List<Field> indices = witnesses.items(statement.functions.size() - 1);
    for (int k = 1; k <= indices.size(); k++) {
      ceilings.add(evaluation(indices.get(k - 1)).cut(k, statement.functions.get(k).upper(), 0));
    }
    return ceilings.stream()
        .map(ceiling -> ceiling.around(nearest(ceiling, lower, upper)).times(ONE.negated()))
        .allMatch(room -> isPositive(room, null, lower, upper));
  }

  /**
   * The least that axis {@code j} adds to the sum at a minimum that no constraint holds. The
   * objective's slope is 0 there, so the square of the sum's slope over twice the stiffness is
   * added. But at a variable's bound the objective may fall outward, as the sum may.
   */
  private double leastAtRest(Cut sum, int j, Interval stiffness, double lower, double upper) {
    Interval slope = sum.slope()[j];
    Interval bend = sum.curvature();
    Interval below = Interval.of(lower).minus(sum.point()[j]);
    Interval above = Interval.of(upper).minus(sum.point()[j]);
    Interval factor = ONE.plus(bend.over(stiffness));
    Interval rest = Interval.of(least(slope.times(factor), bend.times(factor), below, above));
    double least = rest.plus(slope.squared().times(HALF).over(stiffness)).low();
    Variable variable = statement.variables.get(j);
    if (lower <= variable.coordinate(variable.lower()).high()) {
      Interval face = variable.coordinate(variable.lower()).minus(sum.point()[j]);
      least = Math.min(least, leastIfRising(slope, bend, face));
    }
    if (upper >= variable.coordinate(variable.upper()).low()) {
      Interval face = sum.point()[j].minus(variable.coordinate(variable.upper()));
      least = Math.min(least, leastIfRising(slope.negated(), bend, face));
    }
    return least;
  }

  private static double leastIfRising(Interval slope, Interval bend, Interval step) {
    return slope.plus(bend.times(step)).high() <= 0
        ? Double.POSITIVE_INFINITY
        : rise(slope, bend, step).low();
  }

  /** The least rise of a parabola, for steps from {@code below <= 0} to {@code above >= 0}. */
  private static double least(Interval slope, Interval bend, Interval below, Interval above) {
    return Math.min(
        leastAhead(slope.low(), bend.low(), above.high()),
        leastAhead(-slope.high(), bend.low(), -below.low()));
  }

  private static double leastAhead(double slope, double bend, double reach) {
    Interval start = Interval.of(slope);
    Interval curve = Interval.of(bend);
    boolean turns = slope < 0 && bend > 0 && start.plus(curve.times(Interval.of(reach))).high() > 0;
    return turns
        ? -start.squared().times(HALF).over(curve).high()
        : Math.min(0, rise(start, curve, Interval.of(reach)).low());
  }

  private static Interval rise(Interval slope, Interval bend, Interval step) {
    return step.times(slope.plus(bend.times(step).times(HALF)));
  }

  /** Any point of the box would do as an anchor. This one loses few digits in a huge box. */
  private static Interval[] nearest(Cut cut, double[] lower, double[] upper) {
    Interval[] anchor = new Interval[lower.length];
    for (int j = 0; j < anchor.length; j++) {
      anchor[j] = Interval.of(Math.max(lower[j], Math.min(upper[j], cut.point()[j].low())));
    }
    return anchor;
  }

  private boolean isTight(int k) {
    Constants range = statement.functions.get(k);
    return range.everywhere() && range.lower() < range.upper();
  }

  private Interval width(int k) {
    Constants range = statement.functions.get(k);
    return Interval.of(range.upper()).minus(Interval.of(range.lower()));
  }

  private static Interval total(List<Term> terms) {
    return terms.stream().map(Term::weight).reduce(ZERO, Interval::plus);
  }
}
