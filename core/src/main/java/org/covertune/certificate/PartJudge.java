package org.covertune.certificate;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Domain;
import org.covertune.surrogate.Prover;
import org.covertune.surrogate.Prover.Argument;
import org.covertune.surrogate.Prover.Cell;
import org.covertune.surrogate.Prover.Source;
import org.covertune.verify.PartCheck;
import org.jspecify.annotations.Nullable;

/** Puts a prover's argument in a file's terms, with the fewest digits that the checker accepts. */
final class PartJudge {
  /** The precisions to try, as shares of a weight. 0 keeps every digit. */
  private static final double[] PRECISIONS = {1e-2, 1e-5, 0};

  /** One of the region's walls is a row or a ball of the file, times a factor. */
  private record Wall(String key, int index, double factor) {}

  private final PartCheck check;
  private final Region region;
  private final int[] free;
  private final double[] lower;
  private final double[] upper;
  private final Map<Integer, Integer> places;
  private final List<Wall> walls = new ArrayList<>();

  PartJudge(PartCheck check, Domain domain, Region region, Map<Integer, Integer> places) {
    this.check = check;
    this.region = region;
    this.places = places;
    free = region.freeVariables();
    lower = check.lower();
    upper = check.upper();
    List<Quadratic> scaled = region.walls();
    for (int i = 0; i < domain.rows().size(); i++) {
      double length = Vectors.norm(region.reduce(domain.rows().get(i).coefficients()));
      if (length > 0) {
        walls.add(new Wall("linear", i, Vectors.norm(scaled.get(walls.size()).gradient) / length));
      }
    }
    for (int i = 0; walls.size() < scaled.size(); i++) {
      walls.add(new Wall("balls", i, scaled.get(walls.size()).curvature / 2));
    }
  }

  Cell whole() {
    return Prover.whole(region.reduce(lower), region.reduce(upper));
  }

  /** The variable that a cell's axis stands for. */
  int variable(int axis) {
    return free[axis];
  }

  /** The weights of a part; null if they do not prove the claim in the cell. */
  @Nullable ObjectNode accepted(Argument argument, Cell cell) {
    double total = 0;
    double largest = 0;
    for (var entry : argument.weights().entrySet()) {
      total += entry.getKey().function() == 0 ? entry.getValue() : 0;
      largest = Math.max(largest, weight(entry));
    }
    double[] low = embedded(cell.lower(), lower);
    double[] high = embedded(cell.upper(), upper);
    for (double precision : PRECISIONS) {
      ObjectNode part = json(argument, total > 0 ? total : largest, precision);
      if (check.proves(part, low, high)) {
        return part;
      }
    }
    return null;
  }

  private ObjectNode json(Argument argument, double unit, double precision) {
    ObjectNode part = JsonNodeFactory.instance.objectNode();
    for (var entry : argument.weights().entrySet()) {
      Source source = entry.getKey();
      double weight = weight(entry) / unit;
      if (!Double.isFinite(weight)) {
        continue;
      }
      ArrayNode term;
      if (source.function() == Prover.WALL) {
        Wall wall = walls.get(source.number());
        term = part.withArrayProperty(wall.key()).addArray().add(wall.index());
      } else if (source.function() == 0) {
        term = part.withArrayProperty("weights").addArray().add(place(source.number()));
      } else {
        term = part.withArrayProperty("multipliers").addArray().add(source.function() - 1);
        term.add(place(source.number()));
      }
      term.add(weight * precision > 0 ? Vectors.rounded(weight, weight * precision) : weight);
    }
    if (argument.witnesses() != null) {
      ArrayNode witnesses = part.putArray("stationary");
      argument.witnesses().forEach(trial -> witnesses.add(place(trial)));
    }
    return part;
  }

  private double weight(Map.Entry<Source, Double> entry) {
    Source source = entry.getKey();
    return entry.getValue()
        * (source.function() == Prover.WALL ? walls.get(source.number()).factor() : 1);
  }

  private int place(int trial) {
    return Objects.requireNonNull(places.get(trial));
  }

  private double[] embedded(double[] corner, double[] whole) {
    double[] full = whole.clone();
    for (int axis = 0; axis < free.length; axis++) {
      full[free[axis]] = corner[axis];
    }
    return full;
  }
}
