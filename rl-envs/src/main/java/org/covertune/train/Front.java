package org.covertune.train;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.covertune.policy.Policy;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunJson;
import org.covertune.train.validation.Validated;

/**
 * Policies that trade return against a cost, each validated on the same unseen seeds.
 *
 * <pre>{@code
 * Front front = Trainer.builder(EnvSpec.of("pendulum"))
 *     .policy(Policies.mlp(8))
 *     .episodes(200)
 *     .front(EpisodeConstraint.sum("effort"));
 * for (Front.Point point : front.points()) {
 *   System.out.println(point.cost() + " " + point.validation().meanReturn());
 * }
 * }</pre>
 *
 * <p>Immutable.
 */
public final class Front {
  private final TrainingStatus status;
  private final ObjectNode run;
  private final boolean hasFiles;
  private final List<Point> points;

  /** One policy of a front. */
  public record Point(Policy policy, Validation validation) {
    /** The mean cost on unseen seeds; NaN if every episode failed. */
    public double cost() {
      return validation.meanCost();
    }
  }

  /** Takes the fields that describe the run, and whether it has a directory for the policies. */
  Front(List<Point> points, TrainingStatus status, ObjectNode run, boolean hasFiles) {
    this.status = status;
    this.run = run;
    this.hasFiles = hasFiles;
    this.points = List.copyOf(points);
  }

  /** Of a front only the policies that stay on it, and of another run its one policy. */
  static List<Point> points(List<Validated> all, Policy kind) {
    return Validated.front(all).stream()
        .map(each -> new Point(kind.withParameters(each.parameters), new Validation(each)))
        .toList();
  }

  /**
   * The policies by rising cost. One that another beat in the validation, in both cost and return,
   * and with verdicts as good, is left out while five others remain.
   */
  public List<Point> points() {
    return points;
  }

  /** The run that found it. */
  public TrainingStatus status() {
    return status;
  }

  /**
   * The point of the best return among those whose verdicts are all met. If there is none, it is
   * the best with no violated one, and failing that the best of all.
   */
  public Point best() {
    List<Validated> all = points.stream().map(point -> point.validation.validated).toList();
    return points.get(all.indexOf(Validated.best(all).orElseThrow()));
  }

  /** What {@code front --json} prints. */
  public ObjectNode toJson() {
    return run.deepCopy().set("front", pointsJson());
  }

  ArrayNode pointsJson() {
    ArrayNode array = RunJson.MAPPER.createArrayNode();
    for (Point point : points) {
      ObjectNode item = array.addObject();
      item.set("cost", RunJson.number(point.cost()));
      item.set("costStandardError", RunJson.number(point.validation.costStandardError()));
      item.set("meanReturn", RunJson.number(point.validation.meanReturn()));
      item.set("standardError", RunJson.number(point.validation.standardError()));
      item.put("policy", hasFiles ? RunFiles.frontPolicy(array.size() - 1) : null);
      point.policy.params().ifPresent(params -> item.set("params", params.toJson()));
      ObjectNode validation = point.validation.toJson();
      if (point.validation.episodes() > Assessment.MOST_LISTED) {
        validation.remove("returns");
      }
      item.set("validation", validation);
    }
    return array;
  }

  List<Policy> policies() {
    return points.stream().map(Point::policy).toList();
  }
}
