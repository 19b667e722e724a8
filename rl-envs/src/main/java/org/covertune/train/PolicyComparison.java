package org.covertune.train;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.env.EnvSpec;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Confidence;
import org.covertune.train.store.RunJson;

/**
 * Two policies on the same seeds, each under the limits of both runs.
 *
 * <pre>{@code
 * PolicyComparison both = PolicyComparison.of(before, after, rig, 0, 100, 2, new TrainingListener() {});
 * System.out.println(both.difference() + " +/- " + both.standardError());
 * }</pre>
 *
 * <p>Immutable.
 */
public final class PolicyComparison {
  /** One of the two. */
  public enum Side {
    A,
    B
  }

  private final Validation a;
  private final Validation b;

  /** B's return less A's, on each seed on which both finished. */
  private final double[] differences;

  private PolicyComparison(Validation a, Validation b) {
    this.a = a;
    this.b = b;
    differences =
        IntStream.range(0, a.episodes())
            .mapToDouble(
                i -> b.outcomes().get(i).episodeReturn() - a.outcomes().get(i).episodeReturn())
            .filter(Double::isFinite)
            .toArray();
  }

  /**
   * Runs both, as {@link SavedRun#evaluate} does.
   *
   * @throws IllegalArgumentException if their returns add up different signals
   */
  public static PolicyComparison of(
      SavedRun a,
      SavedRun b,
      EnvSpec environment,
      long firstSeed,
      int episodes,
      int workers,
      TrainingListener listener) {
    SavedRun first = a.beside(b);
    SavedRun second = b.beside(a);
    if (!Objects.equals(first.objective(), second.objective())) {
      throw new IllegalArgumentException(
          "The two runs have different objectives, so their returns cannot be compared. Name one with --objective");
    }
    return new PolicyComparison(
        first.evaluate(environment, firstSeed, episodes, workers, listener),
        second.evaluate(environment, firstSeed, episodes, workers, listener));
  }

  /** How one of them did, with its verdicts. */
  public Validation validation(Side side) {
    return side == Side.A ? a : b;
  }

  /** The seeds on which both finished. */
  public int sharedSeeds() {
    return differences.length;
  }

  /** B's mean return less A's on those seeds; NaN for none. */
  public double difference() {
    return Statistics.mean(differences);
  }

  /** That of the {@link #difference}; NaN for fewer than two seeds. */
  public double standardError() {
    return Statistics.standardError(differences);
  }

  /**
   * The one whose return is higher with 95% confidence, unless it failed more often. Limits play no
   * part, so read its verdicts too.
   */
  public Optional<Side> better() {
    if (differences.length < 2) {
      return Optional.empty();
    }
    Confidence confidence = Confidence.of(differences);
    int failures = b.failedEpisodes() - a.failedEpisodes();
    if (confidence.bound(false, Confidence.RISK / 2) > 0 && failures <= 0) {
      return Optional.of(Side.B);
    }
    return Optional.of(Side.A)
        .filter(unused -> confidence.bound(true, Confidence.RISK / 2) < 0 && failures >= 0);
  }

  /** What {@code compare --json} prints. */
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.set("difference", RunJson.number(difference()));
    json.set("standardError", RunJson.number(standardError()));
    json.put("better", better().map(Side::name).orElse(null)).put("sharedSeeds", sharedSeeds());
    json.set("A", a.toJson());
    return json.set("B", b.toJson());
  }
}
